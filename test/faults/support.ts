import { readFileSync } from 'node:fs';
import type { Test } from 'tap';
import { until } from '../support/jack.js';
import { KILONOVA, decodeWav } from '../support/render.js';
import type { Command } from '../support/score.js';
import { type Client, type ServerOptions, startServer } from '../support/server.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';

/** A server whose threads can be killed: see saboteur.ts for what `sabotage` takes. */
export async function startSabotaged(t: Test, options: ServerOptions = {}) {
  const [node, ...command] = KILONOVA;
  const preload = ['--import', new URL('saboteur.js', import.meta.url).href];
  const server = await startServer(t, { ...options, server: [node, ...preload, ...command] });
  const [, port] = await server.printed(/^saboteur (\d+)/m);
  const sabotage = async (action: string) =>
    Number(await (await fetch(`http://127.0.0.1:${port}/${action}`)).text());
  return { ...server, sabotage };
}

/** A ramp that every sample format holds exactly, but for the companded and 8-bit ones. */
export const rampAt = (frame: number) => (frame % 10007) / 32768;

/** Records the ramp, and leaves the count of its frames on the control bus of the buffer's number. */
export const recorder = synthDef('recorder', () => {
  const { buffer } = controls({ buffer: 0 });
  const ramp = ar('Phasor', 0, 1, 0, 10007, 0).mul(1 / 32768);
  kr('Out', buffer, kr('A2K', ar('DiskOut', buffer, ramp)).add(64));
});

export const record = (
  buffer: number,
  path: string,
  format = ['wav', 'float'],
  frames = 2 ** 19,
): Command[] => [
  ['/b_alloc', buffer, frames, 1],
  ['/b_write', buffer, path, ...format, 0, 0, 1],
];

export const framesRecorded = async (client: Client, buffer = 0) =>
  Number((await client.ask('/c_set', '/c_get', buffer))[2]);

/** Starts recording a buffer whose file is open, and waits for so many frames. */
export async function recordAtLeast(client: Client, frames: number, buffer = 0): Promise<void> {
  client.send('/s_new', 'recorder', 1 + buffer, 0, 0, 'buffer', buffer);
  await until('the recording', async () => (await framesRecorded(client, buffer)) >= frames);
}

/** How many frames of the ramp a WAV of floats holds; or -1 if it holds anything else. */
export function rampFrames(path: string): number {
  const [samples] = decodeWav(readFileSync(path));
  return samples.every((sample, frame) => sample === rampAt(frame)) ? samples.length : -1;
}
