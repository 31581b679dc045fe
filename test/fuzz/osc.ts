// A whole packet reads as it was written. A damaged one is read or refused, whatever lies around it.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { unbundle } from '../../src/server/control/bundles.js';
import { type Argument, MessageReader } from '../../src/server/osc/decode.js';
import { dump } from '../../src/server/osc/dump.js';
import { Frames } from '../../src/server/transport/frames.js';
import { UserError } from '../../src/server/user-error.js';
import type { Random } from '../support/random.js';
import { bundle, float32, int32, sized } from '../support/score.js';
import { type Round, WILD_FLOATS, WILD_INTS, damage, some } from './damage.js';

/** When a message is due in seconds, its address or number, and its arguments. */
type Meaning = [seconds: number, address: string | number, ...args: Argument[]];

const padded = (bytes: Buffer) => Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
const text = (words: string) => padded(Buffer.from(`${words}\0`));
const word = (random: Random) => some(random, 9, () => random.pick([...'ac/,#1 é'])).join('');

/** A tag of OSC 1.0, its bytes, and what the server should make of them. */
function argument(random: Random): [tag: string, bytes: Buffer, meaning: Argument] {
  const [int, float, words] = [random.pick(WILD_INTS), random.pick(WILD_FLOATS), word(random)];
  const [double, blob, none] = [Buffer.alloc(8), Buffer.from(words), Buffer.alloc(0)];
  double.writeDoubleBE(float);
  return random.pick<ReturnType<typeof argument>>([
    ['i', int32(int), { type: 'i', value: int }],
    ['h', Buffer.concat([int32(int >> 31), int32(int)]), { type: 'i', value: int }],
    ['f', float32(float), { type: 'f', value: Math.fround(float) }],
    ['d', double, { type: 'f', value: float }],
    [random.pick([...'sS']), text(words), { type: 's', value: words }],
    ['b', padded(sized(blob)), { type: 'b', value: blob }],
    ['[', none, { type: '[' }],
    [']', none, { type: ']' }],
    [random.pick([...'TFNI']), none, { type: 'N' }],
    [random.pick([...'crm']), int32(int), { type: 'N' }],
    ['t', double, { type: 'N' }],
  ]);
}

function packet(random: Random, meanings: Meaning[], outer: number, depth: number): Buffer {
  if (random.chance(0.6 - 0.15 * depth)) {
    const time = random.pick<number | 'now'>(['now', 1, 2, 2.5]);
    const due = time === 'now' ? outer : Math.max(outer, time);
    return bundle(time, ...some(random, 4, () => packet(random, meanings, due, depth + 1)));
  }
  const address = random.chance(0.3) ? random.int(100) : `/${word(random)}`;
  const args = some(random, 8, () => argument(random));
  meanings.push([outer, address, ...args.map(([, , meaning]) => meaning)]);
  const head = [
    typeof address === 'number' ? int32(address) : text(address),
    text(`,${args.map(([tag]) => tag).join('')}`),
  ];
  return Buffer.concat([...head, ...args.map(([, bytes]) => bytes)]);
}

/** Reads a packet that lies between other bytes. */
function read(bytes: Buffer, around: number): Meaning[] | string {
  const margin = Buffer.alloc(32, around);
  const memory = Buffer.concat([margin, bytes, margin]);
  const reader = new MessageReader();
  const meanings: Meaning[] = [];
  try {
    for (const { time, spans } of unbundle(memory, margin.length, margin.length + bytes.length, 0)) {
      for (let i = 0; i < spans.length; i += 2) {
        reader.open(memory, spans[i], spans[i + 1]);
        const address = reader.command < 0 ? reader.text() : reader.command;
        reader.openArguments();
        meanings.push([time / 2 ** 32, address, ...reader.rest()]);
      }
    }
    return meanings;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

function checkFraming(packets: Buffer[], random: Random): void {
  const [stream, frames, found] = [Buffer.concat(packets.map(sized)), new Frames(), [] as Buffer[]];
  for (let at = 0; at < stream.length;)
    found.push(...frames.push(stream.subarray(at, (at += 1 + random.int(40)))));
  assert.deepEqual(found, packets);
}

/** A later bundle is taken out of its place, so the order of the messages is not compared. */
const sorted = (meanings: Meaning[] | string) => [...meanings].map((it) => inspect(it, { depth: 3 })).sort();

export default async function (): Promise<Round> {
  return async (random) => {
    const meanings: Meaning[] = [];
    const whole = packet(random, meanings, -Infinity, 0);
    assert.deepEqual(sorted(read(whole, 1)), sorted(meanings));
    const damaged = Array.from({ length: 10 }, () => damage(whole, random));
    checkFraming([whole, ...damaged], random);
    return damaged.map((bytes) => {
      const result = read(bytes, 0);
      assert.deepEqual(read(bytes, random.pick([1, 44, 255])), result, 'it read outside the packet');
      dump(bytes, 3);
      return typeof result === 'string' ? 'refused' : 'read';
    });
  };
}
