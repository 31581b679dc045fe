// A score of wild commands, whole or damaged, renders or is refused, and leaves a sound file that opens.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Log } from '../../src/server/log.js';
import { render } from '../../src/server/offline/render.js';
import { ScoreFile } from '../../src/server/offline/score-file.js';
import { type Render, parseOptions } from '../../src/server/options.js';
import { UserError } from '../../src/server/user-error.js';
import type { Random } from '../support/random.js';
import { decodeWav } from '../support/render.js';
import { type Command, bundle, sized } from '../support/score.js';
import { type Round, damage, some } from './damage.js';
import { leftBy } from './ledger.js';
import { WILD_DEFS, confined, wildPackets } from './wild-commands.js';

/** A damaged time may lie years ahead, so a render is stopped after it has asked this often whether to go on. */
const MOST_CHUNKS = 4;

function wildScore(random: Random): Buffer {
  let now = 0;
  const packet = wildPackets(random, (delay) => Math.max(0, now + Math.min(delay, 0.05)));
  const defs = WILD_DEFS.map((def): Command => ['/d_recv', def]);
  const bundles = Array.from({ length: 60 }, () =>
    bundle((now += random.pick([0, 1e-4, 0.003])), ...some(random, 8, packet)),
  );
  // Now and then a bundle is longer than what the reader takes in at once.
  const long = bundle(0, ['/none', Buffer.alloc(random.chance(0.3) ? random.int(2 ** 19) : 0)]);
  return Buffer.concat([bundle(0, ...defs), long, ...bundles].map(sized));
}

/** Each bundle's time and bytes, then the cause if it is refused. */
function bundlesOf(source: Render['score']): unknown[] {
  const score = new ScoreFile(source);
  const found: unknown[] = [];
  try {
    while (score.next()) found.push(score.time, score.bytes.toString('latin1', score.start, score.end));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    found.push(error.message.replace(score.name, ''));
  }
  score.close();
  return found;
}

export default async function (): Promise<Round> {
  const { folder, flags, restock } = confined();
  const [path, output] = [join(folder, 'score.osc'), join(folder, 'render.wav')];
  const words = [
    ...flags,
    '-T',
    1,
    '-D',
    0,
    '-o',
    1,
    '--seed',
    1,
    '-N',
    path,
    '_',
    output,
    48000,
    'WAV',
    'float',
  ];
  const options = parseOptions(words.map(String));

  return async (random) => {
    const whole = wildScore(random);
    for (let copy = 0; copy < 10; copy++) {
      const bytes = damage(whole, random);
      writeFileSync(path, bytes);
      assert.deepEqual(bundlesOf(path), bundlesOf(bytes), 'a file reads as its bytes do');
    }
    if (random.chance(0.6)) writeFileSync(path, whole);
    restock();
    rmSync(output, { force: true });

    let chunks = 0;
    const stop = Object.defineProperty(new AbortController().signal, 'aborted', {
      get: () => ++chunks > MOST_CHUNKS,
    });
    const log = new Log(0, (line) => assert.doesNotMatch(line, /trapped/));
    let outcome = 'rendered';
    const { waiting } = await leftBy(async () => {
      await render(options, options.render as Render, { log, stop, drawsBar: false }).catch((error) => {
        if (!(error instanceof UserError)) throw error;
        outcome = 'refused';
      });
    });
    assert.equal(waiting, 0);
    if (outcome === 'rendered' || existsSync(output))
      assert.equal(decodeWav(readFileSync(output))[0].length % 64, 0);
    return [outcome];
  };
}
