import { ugen } from '../kit.js';
import { gait, grainKind } from './kind.js';
import { triggeredGrains } from './pool.js';
import { streamOf } from './stretch.js';

const live = grainKind('input', {
  fieldBytes: 0,
  sound: ({ input }) => input,
  gaits: [
    gait(
      'input',
      0,
      ({ input }) =>
        (done) =>
          streamOf(input.from(done)),
    ),
  ],
});

/** Grains of a signal, as it comes in. */
export const GrainIn = ugen(
  'GrainIn',
  { rates: 'ar', inputs: ['trigger', 'dur', 'input', 'pan', 'envbufnum', 'maxGrains'] },
  (u, inputs) =>
    triggeredGrains(
      u,
      live,
      inputs,
      (_fields, _position, pullDuration) => pullDuration(),
      u.samplesOf(inputs.input),
    ),
);
