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
import { grainKind } from './kind.js';
import { triggeredGrains } from './pool.js';
import { Twist, lanes, resonate, setTwist } from './stretch.js';

const Sine = struct({ step: 'i32', ...Twist });

const sine = grainKind('sine', Sine.bytes, (request) =>
  request.mix((done) => {
    const tone = view(Sine, request.fields);
    const step = tone.step.get();
    const phases = i32(lanes()).add(request.age.add(done)).mul(step);
    const wave = resonate(sineOf(phases), sineOf(phases.add(step.shl(2))), tone);
    let calls = 0;
    return () => (calls++ % 4 < 2 ? wave() : wave().neg());
  }),
);

export const GrainSin = ugen(
  'GrainSin',
  { rates: 'ar', inputs: ['trigger', 'dur', 'freq', 'pan', 'envbufnum', 'maxGrains'] },
  (u, inputs) =>
    triggeredGrains(u, sine, inputs, (fields, position, pullDuration) => {
      const tone = view(Sine, fields);
      tone.step.set(phaseStep(u, f64(inputs.freq.pull(position))));
      setTwist(tone, f64(tone.step).mul((2 * Math.PI) / PHASE_PER_CYCLE));
      pullDuration();
    }),
);

const Modulated = struct({ phase: 'i32', modulatorStep: 'i32', carrier: 'f32', deviation: 'f32' });

const modulated = grainKind('FM', Modulated.bytes, (request) => {
  const { fields, age, count, space } = request;
  const tone = view(Modulated, fields);
  const [step, carrier, deviation] = [tone.modulatorStep.get(), tone.carrier.get(), tone.deviation.get()];
  const [phase, modulator] = [variable(i32, tone.phase), variable(i32, age.mul(step))];
  repeatInVectors(count, (i) => {
    const freq = carrier.add(sineOf(advance(modulator, step)).mul(deviation));
    const increment = i32(f64(freq).mul(PHASE_PER_CYCLE / target().config.sampleRate));
    space.at(i).set(sineOf(advance(phase, increment)));
  });
  tone.phase.set(phase);
  request.mixSamples(space);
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
