import { type Value, double, string } from '../osc/encode.js';
import { AUDIO_METRICS } from '../protocol/words.js';
import type { Controller } from './controller.js';

/** The names and values of /metrics.reply, given the audio thread's share of the values. Control thread. */
export function metrics({ world, defs, buffers, stages }: Controller, fromAudio: readonly number[]): Value[] {
  const all = {
    ...Object.fromEntries(AUDIO_METRICS.map((name, i) => [name, fromAudio[i]])),
    threads: world.config.threads,
    loadedDefs: defs.loaded,
    sampleBytes: buffers.usedBytes,
    slowCommands: stages.pending,
    residentBytes: process.memoryUsage.rss(),
  };
  return Object.entries(all).flatMap(([name, value]) => [string(name), double(value)]);
}
