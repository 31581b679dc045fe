import { type Value, double, string } from '../osc/encode.js';
import { AUDIO_METRICS } from '../protocol/words.js';
import type { Controller } from './controller.js';

/** The names and values of /metrics.reply, given the audio thread's share of the values. Control thread. */
export function metrics(control: Controller, fromAudio: readonly number[]): Value[] {
  const {
    world: { config },
    layout,
    defs,
    buffers,
    stages,
    host,
  } = control;
  const all = {
    ...Object.fromEntries(AUDIO_METRICS.map((name, i) => [name, fromAudio[i]])),
    xruns: host.xruns?.() ?? 0,
    threads: config.threads,
    maxNodes: config.nodes,
    maxDefs: config.defs,
    poolBytes: config.poolBytes,
    maxSampleBytes: layout.samples.bytes,
    loadedDefs: defs.loaded,
    sampleBytes: buffers.usedBytes,
    slowCommands: stages.pending,
    residentBytes: process.memoryUsage.rss(),
  };
  return Object.entries(all).flatMap(([name, value]) => [string(name), double(value)]);
}
