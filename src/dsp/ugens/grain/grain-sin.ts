/** GrainSin and GrainFM: grains of a sine, plain or modulated in frequency by another. */
import { target } from '../../../memory/target.js';
import {
  PHASE_PER_CYCLE,
  advance,
  f64,
  i32,
  phaseStep,
  repeatInVectors,
  sineOf,
  struct,
  ugen,
  variable,
  view,
} from '../kit.js';
import { grainKind, triggeredGrains } from './pool.js';

const Sine = struct({ step: 'i32' });

const sine = grainKind('sine', Sine.bytes, ({ fields, age, count, space }) => {
  const step = view(Sine, fields).step.get();
  const phase = variable(i32, age.mul(step));
  repeatInVectors(count, (i) => space.at(i).set(sineOf(advance(phase, step))));
  return space;
});

export const GrainSin = ugen(
  'GrainSin',
  { rates: 'ar', inputs: ['trigger', 'dur', 'freq', 'pan', 'envbufnum', 'maxGrains'] },
  (u, inputs) =>
    triggeredGrains(u, sine, inputs, (fields, position, pullDuration) => {
      view(Sine, fields).step.set(phaseStep(u, f64(inputs.freq.pull(position))));
      pullDuration();
    }),
);

const Modulated = struct({ phase: 'i32', modulatorStep: 'i32', carrier: 'f32', deviation: 'f32' });

const modulated = grainKind('FM', Modulated.bytes, ({ fields, age, count, space }) => {
  const tone = view(Modulated, fields);
  const [step, carrier, deviation] = [tone.modulatorStep.get(), tone.carrier.get(), tone.deviation.get()];
  const [phase, modulator] = [variable(i32, tone.phase), variable(i32, age.mul(step))];
  repeatInVectors(count, (i) => {
    const freq = carrier.add(sineOf(advance(modulator, step)).mul(deviation));
    const increment = i32(f64(freq).mul(PHASE_PER_CYCLE / target().config.sampleRate));
    space.at(i).set(sineOf(advance(phase, increment)));
  });
  tone.phase.set(phase);
  return space;
});

export const GrainFM = ugen(
  'GrainFM',
  {
    rates: 'ar',
    inputs: ['trigger', 'dur', 'carfreq', 'modfreq', 'index', 'pan', 'envbufnum', 'maxGrains'],
  },
  (u, inputs) =>
    triggeredGrains(u, modulated, inputs, (fields, position, pullDuration) => {
      pullDuration();
      const [carfreq, modfreq, index] = [inputs.carfreq, inputs.modfreq, inputs.index].map((input) =>
        input.pull(position),
      );
      const tone = view(Modulated, fields);
      tone.phase.set(0);
      tone.modulatorStep.set(phaseStep(u, f64(modfreq)));
      tone.carrier.set(carfreq);
      tone.deviation.set(index.mul(modfreq));
    }),
);
