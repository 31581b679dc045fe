import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSoundFile, openSoundFile, type SoundFileOptions } from '../../src/server/sound-files/index.js';
import { inProject } from '../support/project.js';
import { Random } from '../support/random.js';
import { type Command, score } from '../support/score.js';

export const FIXTURES = inProject('test/sound-files/fixtures/');
export const fixture = (name: string) => readFileSync(join(FIXTURES, name));

export const HEADERS = ['wav', 'wavex', 'rf64', 'w64', 'aiff', 'next', 'caf', 'ircam', 'flac', 'raw'];
export const SAMPLES = ['int8', 'uint8', 'int16', 'int24', 'int32', 'float', 'double', 'mulaw', 'alaw'];

/** What scsynth made of a fixture: its shape, and every `step`th sample. */
export interface Reference {
  channels: number;
  frames: number;
  sampleRate: number;
  step: number;
  samples: number[];
}

export const folder = mkdtempSync(join(tmpdir(), 'kilonova-files-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

export function saved(name: string, ...parts: Uint8Array[]): string {
  const path = join(folder, name);
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

export async function readAll(path: string) {
  const file = await openSoundFile(path);
  const { channels, frames, sampleRate } = file;
  const target = new Float32Array(new SharedArrayBuffer(4 * frames * channels + 4), 4);
  const count = await file.read(target, 0).finally(() => file.close());
  return { channels, frames, sampleRate, samples: target.subarray(0, count * channels) };
}

export async function writeAll(name: string, samples: Float32Array, options: Partial<SoundFileOptions> = {}) {
  const path = join(folder, name);
  const file = await createSoundFile(path, { ...MONO_WAV, ...options });
  file.write(samples);
  file.close();
  return path;
}

export const MONO_WAV = { header: 'wav', sample: 'float', channels: 1, sampleRate: 48000 };

/** The largest difference between samples, or Infinity if their numbers differ. */
export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = a.length === b.length ? 0 : Infinity;
  for (let i = 0; i < Math.min(a.length, b.length); i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** Noise that 8-bit samples hold exactly. */
export function noise(length: number): Float32Array {
  const random = new Random(1);
  return Float32Array.from({ length }, () => (random.int(256) - 128) / 128);
}

/** Samples on and between the steps of every width. Only linear formats get those beyond full scale. */
export function awkwardSamples(sample: string): Float32Array {
  const steps = [7, 15, 23, 31].flatMap((bits) =>
    [0.3, 0.5, 0.7, 1, 1.5, 2.5].map((step) => step / 2 ** bits),
  );
  const sweep = Array.from({ length: 60 }, (_, index) => 0.87 ** index);
  const loud = sample.endsWith('law') ? [] : [1.0001, 2, 1e10];
  return Float32Array.from(
    [0, 1 - 2 ** -24, ...steps, ...sweep, ...loud].flatMap((value) => [value, 0 - value]),
  );
}

export function run(program: string, ...args: (string | number)[]): void {
  const { status, stderr } = spawnSync(program, args.map(String), { cwd: folder, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ended with status ${status}: ${stderr}`);
}

/** Runs commands in scsynth, in the temporary folder. */
export function scsynth(commands: Command[]): void {
  const path = saved('score.osc', score(commands.map((command) => [0, command])));
  run('scsynth', '-D', 0, '-N', path, '_', 'silence.wav', 48000, 'wav', 'float');
}

export async function readByScsynth(path: string) {
  rmSync(join(folder, 'converted.wav'), { force: true });
  scsynth([
    ['/b_allocRead', 0, path],
    ['/b_write', 0, 'converted.wav', 'wav', 'float'],
  ]);
  return readAll(join(folder, 'converted.wav'));
}
