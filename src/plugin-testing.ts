/** The export `kilonova/plugin/testing`, which docs/plugins.md describes. Every later release must keep it working. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { render } from './index.js';
import { soloScore } from './server/plugins/solo-score.js';
import { createSoundFile, openSoundFile } from './server/sound-files/index.js';

export interface RenderUGenOptions {
  /** The plug-in's file or folder. */
  readonly plugin: string | URL;
  readonly name: string;
  /** In the server's order. A number is a constant, and samples are an audio signal, with silence after them. */
  readonly inputs?: readonly (number | ArrayLike<number>)[];
  /** 1 by default. */
  readonly outputs?: number;
  /** How many samples to return of each output. */
  readonly frames: number;
  /** 48000 by default. */
  readonly sampleRate?: number;
}

/** Renders one audio-rate unit offline, and returns its outputs. Rejects if the plug-in does not load or compile. */
export async function renderUGen(options: RenderUGenOptions): Promise<Float32Array[]> {
  const { plugin, name, inputs = [], outputs = 1, frames, sampleRate = 48000 } = options;
  if (!Number.isInteger(frames) || frames < 1) throw new RangeError('frames must be a whole number above 0');
  const signals = inputs.filter((input) => typeof input !== 'number');
  const folder = await mkdtemp(join(tmpdir(), 'kilonova-'));
  try {
    const [input, output] = [
      signals.length > 0 ? join(folder, 'in.wav') : undefined,
      join(folder, 'out.wav'),
    ];
    if (input) await writeSignals(input, signals, frames, sampleRate);
    const printed: string[] = [];
    await render({
      ...{ input, output, outputs, sampleRate, inputs: signals.length, threads: 1, seed: 0 },
      score: soloScore(name, inputs, outputs, frames / sampleRate),
      flags: ['-D', 0, '-V', -1, '-U', plugin instanceof URL ? fileURLToPath(plugin) : plugin],
      print: (line) => printed.push(line),
    });
    if (printed.some((line) => line.startsWith('FAILURE IN SERVER'))) throw new Error(printed.join('\n'));
    for (const line of printed) console.log(line);
    return await readSignals(output, frames);
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function writeSignals(path: string, signals: ArrayLike<number>[], frames: number, sampleRate: number) {
  const channels = signals.length;
  const file = await createSoundFile(path, { header: 'wav', sample: 'float', sampleRate, channels });
  const sampleAt = (i: number) => signals[i % channels][Math.floor(i / channels)] ?? 0;
  file.write(Float32Array.from({ length: frames * channels }, (_, i) => sampleAt(i)));
  file.close();
}

async function readSignals(path: string, frames: number): Promise<Float32Array[]> {
  const file = await openSoundFile(path);
  const { channels } = file;
  const samples = new Float32Array(frames * channels);
  try {
    await file.read(samples, 0);
  } finally {
    file.close();
  }
  return Array.from({ length: channels }, (_, channel) => samples.filter((_, i) => i % channels === channel));
}
