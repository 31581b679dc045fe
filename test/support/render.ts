import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inProject } from './project.js';
import { score, type ScoreEvent } from './score.js';

/** A program and its first arguments. */
export type Server = string[];

export const SCSYNTH: Server = ['scsynth'];
/** The server under test. KILONOVA_SERVER names another command, such as `scsynth`, to stand in for it. */
export const KILONOVA: Server = process.env.KILONOVA_SERVER?.split(' ') ?? [
  process.execPath,
  inProject('bin/kilonova.js'),
];

export const isScsynth = (server: Server) => server.some((word) => word.endsWith('scsynth'));

export interface RenderOptions {
  /** Output channels: 2 by default, 1024 at most. */
  channels?: number;
  sampleRate?: number;
  blockSize?: number;
  /** Not passed to scsynth, which has no such flag. */
  threads?: number;
  /** What feeds the input buses, which follow the outputs: a sound file's path and channel count, or samples. */
  input?: { path: string; channels: number } | Float32Array[];
  flags?: (string | number)[];
  timeoutSeconds?: number;
}

export interface Rendering {
  channels: Float32Array[];
  /** Standard output and standard error. */
  printed: string;
}

/** Renders offline. Rejects, with what was printed, if the server fails, hangs or writes no sound. */
export async function render(
  server: Server,
  events: ScoreEvent[] | Uint8Array,
  options: RenderOptions = {},
): Promise<Rendering> {
  const { channels = 2, sampleRate = 48000, blockSize = 64, threads, input, flags = [] } = options;
  const folder = mkdtempSync(join(tmpdir(), 'kilonova-render-'));
  const [scorePath, inputPath, outputPath] = ['score.osc', 'in.wav', 'out.wav'].map((name) =>
    join(folder, name),
  );
  try {
    writeFileSync(scorePath, Array.isArray(events) ? score(events) : events);
    if (Array.isArray(input)) writeFileSync(inputPath, encodeWav(input, sampleRate));
    const source = Array.isArray(input) ? { path: inputPath, channels: input.length } : input;
    const args = [
      ...['-D', 0, '-R', 0, '-z', blockSize, '-i', source?.channels ?? 0, '-o', channels],
      ...(threads === undefined || isScsynth(server) ? [] : ['-T', threads]),
      ...flags,
      ...['-N', scorePath, source?.path ?? '_', outputPath, sampleRate, 'WAV', 'float'],
    ];
    const printed = await run([...server, ...args.map(String)], options.timeoutSeconds ?? 120);
    if (!existsSync(outputPath)) throw new Error(`the server wrote no sound file\n${printed}`);
    return { channels: decodeWav(readFileSync(outputPath)), printed };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function run([program, ...args]: string[], timeoutSeconds: number): Promise<string> {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const timer = setTimeout(() => child.kill('SIGKILL'), timeoutSeconds * 1000);
  let printed = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (printed += text));
  const [status, signal] = await once(child, 'close').finally(() => clearTimeout(timer));
  // scsynth reports the time of every bundle.
  printed = printed.replace(/^(nextOSCPacket|start time) .*\n/gm, '');
  if (status === 0) return printed;
  const cause = child.killed
    ? `did not finish in ${timeoutSeconds} s`
    : `ended with ${signal ?? `status ${status}`}`;
  throw new Error(`the server ${cause}\n${printed}`);
}

/** A WAV file of 32-bit floats. */
export function encodeWav(channels: Float32Array[], sampleRate: number): Buffer {
  const count = channels.length;
  const samples = new Float32Array(count * channels[0].length);
  channels.forEach((channel, c) => channel.forEach((sample, frame) => (samples[frame * count + c] = sample)));
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  header.writeUInt32LE(36 + samples.byteLength, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(3, 20); // IEEE float
  header.writeUInt16LE(count, 22);
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(sampleRate * count * 4, 28);
  header.writeUInt16LE(count * 4, 32);
  header.writeUInt16LE(32, 34);
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, new Uint8Array(samples.buffer)]);
}

/** The channels of a WAV file of 32-bit floats. */
export function decodeWav(file: Buffer): Float32Array[] {
  const chunks = new Map<string, Buffer>();
  for (let at = 12; at + 8 <= file.length;) {
    const size = file.readUInt32LE(at + 4);
    chunks.set(file.toString('latin1', at, at + 4), file.subarray(at + 8, at + 8 + size));
    at += 8 + size + (size % 2);
  }
  const [format, data] = [chunks.get('fmt '), chunks.get('data')];
  if (!format || !data || format.readUInt16LE(14) !== 32) throw new Error('not a WAV file of 32-bit floats');
  const count = format.readUInt16LE(2);
  const samples = new Float32Array(new Uint8Array(data).buffer);
  return Array.from({ length: count }, (_, c) => {
    const channel = new Float32Array(samples.length / count);
    for (let frame = 0; frame < channel.length; frame++) channel[frame] = samples[frame * count + c];
    return channel;
  });
}

/** An error's energy against a signal's, in dB. No error is -Infinity, even against silence. */
export const decibels = (error: number, energy: number) =>
  error === 0 ? -Infinity : 10 * Math.log10(error / energy);

/** The difference's energy against the reference's, in dB: Infinity if lengths, NaNs or infinities differ. */
export function errorDb(reference: ArrayLike<number>, actual: ArrayLike<number>): number {
  if (reference.length !== actual.length) return Infinity;
  let error = 0;
  let energy = 0;
  for (let i = 0; i < reference.length; i++) {
    if (Number.isFinite(reference[i]) && Number.isFinite(actual[i])) {
      error += (reference[i] - actual[i]) ** 2;
      energy += reference[i] ** 2;
    } else if (!Object.is(reference[i], actual[i])) return Infinity;
  }
  return decibels(error, energy);
}
