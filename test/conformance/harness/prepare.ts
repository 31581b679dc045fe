// Turns a case into defs and commands, and hashes all that decides its sound.
import { createHash } from 'node:crypto';
import { score, type Command, type ScoreEvent } from '../../support/score.js';
import { ar, controls, ir, rateOf, synthDef, type Rate, type Signal } from '../../support/synthdef.js';
import type { BufferSpec, Case, Signals, Voice } from './case.js';
import { firstSampleOf, sources, waves, type Clock } from './sources.js';

export const NODES_PER_VOICE = 64;
const HASH_LENGTH = 12;
/** Where a def's name lies in its file. The name starts with the case's hash, which is filled in last. */
const NAME_OFFSET = 11;
const SAMPLES_PER_MESSAGE = 1024;
const WAVES_HASH = hashOf(waves(4800, { sampleRate: 48000, blockSize: 64 }));

/** A compared signal, and the first of its channels. An audio signal's first sample lies on a second one. */
export interface Tap {
  rate: Rate;
  channel: number;
}

export interface Prepared extends Clock {
  spec: Case;
  hash: string;
  blocks: number;
  channels: number;
  buses: number;
  taps: Tap[];
  defs: Buffer[];
  buffers: (BufferSpec & { name: string; data: Float32Array })[];
}

/** What one playing copy of a case owns: each is the first number of a range. */
export interface Place {
  group: number;
  node: number;
  out: number;
  waves: number;
  bus: number;
  buffer: number;
  generator: number;
}

function hashOf(parts: (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, HASH_LENGTH);
}

export function prepare(spec: Case): Prepared {
  const { seconds = 0.05, blockSize = 64, sampleRate = 48000, buses = 4 } = spec;
  if (!Number.isInteger(Math.log2(blockSize))) throw new Error('the block size is not a power of two');
  const buffers = Object.entries(spec.buffers ?? {}).map(([name, buffer]) => ({
    ...buffer,
    name,
    data: samplesOf(buffer),
  }));
  const blocks = Math.ceil((seconds * sampleRate) / blockSize);
  const hash = '0'.repeat(HASH_LENGTH);
  const prepared: Prepared = {
    spec,
    hash,
    blockSize,
    sampleRate,
    blocks,
    buses,
    buffers,
    channels: 0,
    taps: [],
    defs: [],
  };
  for (const [name, signals] of Object.entries({ main: spec.signals, ...spec.defs })) {
    prepared.defs.push(synthDef(`${hash}-${name}`, () => buildDef(prepared, signals, name === 'main')));
  }
  if (prepared.taps.length === 0) throw new Error('no signal is returned');

  const place = { group: 1, node: 2, out: 0, waves: 0, bus: 0, buffer: 0, generator: 0 };
  prepared.hash = hashOf([
    WAVES_HASH,
    JSON.stringify([blocks, blockSize, sampleRate, spec.chaos?.opening, spec.firstSample !== false]),
    ...prepared.defs,
    score([[0, ...bufferCommands(prepared, place)], ...playEvents(prepared, place)]),
  ]);
  for (const def of prepared.defs) def.write(prepared.hash, NAME_OFFSET);
  return prepared;
}

function samplesOf({ frames, channels = 1, samples = [] }: BufferSpec): Float32Array {
  if (typeof samples !== 'function') return Float32Array.from(samples);
  return new Float32Array(frames * channels).map((_, index) => samples(index));
}

function buildDef(prepared: Prepared, signals: Signals, isMain: boolean): void {
  const { seed, firstSample = true } = prepared.spec;
  const own = controls({ _out: 0, _waves: 0, _bus: 0, _buffer: 0, _generator: 0 }, 'ir');
  if (seed !== undefined) ir('RandID', own._generator);
  if (seed !== undefined && isMain) ir('RandSeed', 1, seed);
  const buffers = Object.fromEntries(
    prepared.buffers.map(({ name }, index) => [name, own._buffer.add(index)]),
  );
  const results = [signals({ ...sources(own._waves), buffers, bus: own._bus }) ?? []].flat(2);

  const channels: Signal[] = [];
  for (const result of results) {
    if (result === undefined) throw new Error('a unit without outputs is among the signals');
    const rate = rateOf(result);
    if (rate === 'dr')
      throw new Error('a demand-rate signal cannot be recorded: read it with Demand or Duty');
    prepared.taps.push({ rate, channel: prepared.channels + channels.length });
    // K2A starts each block exactly on its input's previous value, and the first block on the constructor's.
    if (rate !== 'ar') channels.push(ar('K2A', result));
    else
      channels.push(result as Signal, ...(firstSample ? [ar('K2A', firstSampleOf(result as Signal))] : []));
  }
  if (channels.length > 0) ar('Out', isMain ? own._out : own._out.add(prepared.channels), channels);
  prepared.channels += channels.length;
}

export function bufferCommands({ buffers }: Prepared, place: Place): Command[] {
  return buffers.flatMap(({ frames, channels = 1, gen, data }, index) => {
    const number = place.buffer + index;
    const commands: Command[] = [['/b_alloc', number, frames, channels]];
    for (let at = 0; at < data.length; at += SAMPLES_PER_MESSAGE) {
      const part = data.subarray(at, at + SAMPLES_PER_MESSAGE);
      commands.push(['/b_setn', number, at, part.length, part]);
    }
    if (gen) commands.push(['/b_gen', number, ...gen]);
    return commands;
  });
}

/** The start of the case's synth, and its timed commands. */
export function playEvents(
  { spec, hash, buffers, blocks, blockSize, sampleRate }: Prepared,
  place: Place,
): ScoreEvent[] {
  const { node, group, bus, out, buffer, generator } = place;
  const own = Object.entries({
    _out: out,
    _waves: place.waves,
    _bus: bus,
    _buffer: buffer,
    _generator: generator,
  });
  const voice: Voice = {
    node,
    group,
    bus,
    buffers: Object.fromEntries(buffers.map(({ name }, index) => [name, buffer + index])),
    synth: (def, ...args) => ['/s_new', `${hash}-${def}`, ...args, ...own.flat()],
  };
  const events = spec.commands?.(voice) ?? [];
  if (events.some(([seconds]) => Math.round(seconds * sampleRate) >= blocks * blockSize)) {
    throw new Error('a command comes after the end: raise `seconds`');
  }
  return [[0, voice.synth('main', node, 1, group)], ...events];
}
