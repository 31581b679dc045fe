/** Facts about the server and the synth. */
import type { Config } from '../../../memory/memory-map.js';
import { globals, target } from '../../../memory/target.js';
import { nodeOf, synthOf } from '../../runtime/context.js';
import { type FloatLike, type Unit, f32, ugen } from '../kit.js';

const FACTS: Record<string, (config: Config, u: Unit) => FloatLike> = {
  SampleRate: ({ sampleRate }) => sampleRate,
  SampleDur: ({ sampleRate }) => 1 / sampleRate,
  RadiansPerSample: ({ sampleRate }) => (2 * Math.PI) / sampleRate,
  ControlRate: ({ sampleRate, blockSize }) => sampleRate / blockSize,
  ControlDur: ({ sampleRate, blockSize }) => blockSize / sampleRate,
  BlockSize: ({ blockSize }) => blockSize,
  NumAudioBuses: ({ audioBuses }) => audioBuses,
  NumControlBuses: ({ controlBuses }) => controlBuses,
  NumBuffers: ({ buffers }) => buffers,
  NumInputBuses: ({ inputs }) => inputs,
  NumOutputBuses: ({ outputs }) => outputs,
  SubsampleOffset: (_, u) => synthOf(u.frame).subsampleOffset,
  NodeID: (_, u) => nodeOf(u.frame).id,
};

export const Facts = Object.entries(FACTS).map(([name, fact]) =>
  ugen(name, { rates: 'ir', inputs: [] }, (u) => f32(fact(target().config, u))),
);

export const NumRunningSynths = ugen('NumRunningSynths', { rates: 'kr ir', inputs: [] }, () =>
  f32(globals().runningSynths),
);
