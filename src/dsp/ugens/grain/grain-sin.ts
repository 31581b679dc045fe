/** GrainSin and GrainFM: grains of a sine, plain or modulated in frequency by another. */
import { target } from '../../../memory/target.js';
import {
  type Floats,
  PHASE_PER_CYCLE,
  advance,
  f64,
  i32,
  ints,
  nearestInt,
  phaseStep,
  repeatInVectors,
  sineOf,
  struct,
  ugen,
  variable,
  view,
} from '../kit.js';
import { type Request, gait, grainKind } from './kind.js';
import type { Sound } from './mix.js';
import { triggeredGrains } from './pool.js';
import { Twist, inStretches, byFours, streamOf, lanes, resonate, setTwist } from './stretch.js';

const Sine = struct({ step: 'i32', ...Twist });

const sineSound =
  ({ fields, age }: Request): Sound =>
  (done) => {
    const tone = view(Sine, fields);
    const step = tone.step.get();
    const phases = lanes(0).roughInt().add(age.add(done)).mul(step);
    const wave = resonate(sineOf(phases), sineOf(phases.add(step.shl(2))), tone);
    let calls = 0;
    return () => (calls++ % 4 < 2 ? wave() : wave().neg());
  };

const sine = grainKind('sine', {
  fieldBytes: Sine.bytes,
  sound(request) {
    inStretches(request.count, (done, length) => {
      const [wave, to] = [sineSound(request)(done), request.space.from(done)];
      byFours(length, (at) => at(to).set(wave()));
    });
    return request.space;
  },
  gaits: [gait('sine', Sine.bytes, sineSound)],
});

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

function modulate({ fields, age, count, space }: Request): Floats {
  const tone = view(Modulated, fields);
  const [step, carrier, deviation] = [tone.modulatorStep.get(), tone.carrier.get(), tone.deviation.get()];
  const [phase, modulator] = [variable(i32, tone.phase), variable(i32, age.mul(step))];
  const increments = ints(space.address);
  // One loop for both sines would run out of registers, and wait on its own long chain.
  repeatInVectors(count, (i) => {
    const freq = carrier.add(sineOf(advance(modulator, step)).mul(deviation));
    const increment = f64(freq).mul(PHASE_PER_CYCLE / target().config.sampleRate);
    increments.at(i).set(nearestInt(increment.trunc()));
  });
  repeatInVectors(count, (i) => space.at(i).set(sineOf(advance(phase, increments.at(i)))));
  tone.phase.set(phase);
  return space;
}

const modulated = grainKind('FM', {
  fieldBytes: Modulated.bytes,
  sound: modulate,
  gaits: [
    gait('FM', Modulated.bytes, (request) => {
      const samples = modulate(request);
      return (done) => streamOf(samples.from(done));
    }),
  ],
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
