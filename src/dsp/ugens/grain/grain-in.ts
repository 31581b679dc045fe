import { ugen } from '../kit.js';
import { grainKind } from './kind.js';
import { triggeredGrains } from './pool.js';

const live = grainKind('input', 0, (request) => request.mixSamples(request.input));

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
