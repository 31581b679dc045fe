/** Convolution with a kernel of one frame: a second signal, or the start of a buffer. */
import {
  type Bool,
  type Float,
  type Floats,
  type Input,
  type Unit,
  f32,
  floats,
  i32,
  procedure,
  repeat,
  rising,
  select,
  ugen,
  variable,
  when,
} from '../../kit.js';
import { Convolver, kernelLength } from './convolver.js';

export const Convolution = ugen(
  'Convolution',
  { rates: 'ar', inputs: ['input', 'kernel', 'framesize'] },
  (u, { input, kernel, framesize }) => {
    const convolver = new Convolver(u, () => i32(framesize));
    return convolver.process([input, kernel], (a, b) => [convolver.convolve(a, a, b)]);
  },
);

export const Convolution2 = ugen(
  'Convolution2',
  { rates: 'ar', inputs: ['input', 'kernel', 'trigger', 'framesize'] },
  (u, { input, kernel, trigger, framesize }) => {
    u.locksBuffers('read', false);
    const convolver = new Convolver(u, () => kernelLength(u, framesize, kernel));
    const response = convolver.allocate();
    u.onStart(() => convolver.loadKernel(response, kernel));
    when(rising(u, trigger, trigger)(), () => convolver.loadKernel(response, kernel));
    return convolver.process([input], (spectrum) => [convolver.convolve(spectrum, spectrum, response)]);
  },
);

/** (old, new, length, step, steps): moves two frames of samples towards new ones, along one step of a line. */
const crossfade = procedure('crossfadeFrames', [i32, i32, i32, i32, i32], (from, to, length, step, steps) => {
  const [old, fresh] = [floats(from), floats(to)];
  const share = variable(f32, f32(step).div(steps));
  const slope = f32(steps).mul(length).divInto(1);
  repeat(length.shl(1), (i) => {
    const mixed = share
      .subFrom(1)
      .mul(old.at(i))
      .add(share.mul(fresh.at(i)));
    // As in scsynth, a longer fade runs on through the overlap, and misses that part's first sample.
    const [isOverOnce, missed] = [steps.eq(1).and(i.ge(length)), i.eq(length)];
    old.at(i).set(select(isOverOnce, fresh.at(i), select(missed, old.at(i), mixed)));
    share.set(select(missed, share, share.add(slope)));
  });
});

type Fading = Readonly<Record<'input' | 'trigger' | 'framesize' | 'periods', Input>>;

/** A trigger loads the kernels into spare memory, and fades over to them in so many frames. */
function fadingConvolution(
  u: Unit,
  kernels: readonly Float[],
  { input, trigger, framesize, periods }: Fading,
) {
  u.locksBuffers('read', false);
  const convolver = new Convolver(u, () => i32(framesize));
  const [step, steps, swapped] = [u.state(i32), u.state(i32), u.state(i32)];
  const channels = kernels.map((kernel) => {
    const [first, second] = [convolver.allocate(), convolver.allocate()];
    const pick = (isFirst: Bool) => floats(select(isFirst, first.address, second.address));
    u.onStart(() => convolver.loadKernel(first, kernel));
    return {
      kernel,
      current: () => pick(swapped.eq(0)),
      next: () => pick(swapped.ne(0)),
      result: convolver.allocate(),
    };
  });
  const incoming = convolver.allocate();

  when(rising(u, trigger)(), () => {
    step.set(0);
    steps.set(i32(periods));
    for (const { kernel, next } of channels) convolver.loadKernel(next(), kernel);
  });
  const respond = (spectrum: Floats) => {
    const results = channels.map(({ result, current }) => convolver.convolve(result, spectrum, current()));
    when(step.lt(steps), () => {
      for (const { result, next } of channels) {
        convolver.convolve(incoming, spectrum, next());
        crossfade(result.address, incoming.address, convolver.length, step, steps);
      }
      step.set(step.add(1));
      swapped.set(swapped.xor(i32(step.eq(steps))));
    });
    return results;
  };
  return convolver.process([input], respond, { outputs: kernels.length });
}

export const Convolution2L = ugen(
  'Convolution2L',
  { rates: 'ar', inputs: ['input', 'kernel', 'trigger', 'framesize', 'periods'] },
  (u, inputs) => fadingConvolution(u, [inputs.kernel], inputs),
);

/** Two Convolution2L that share their input, as its help says. scsynth's own mixes up its transforms. */
export const StereoConvolution2L = ugen(
  'StereoConvolution2L',
  { rates: 'ar', inputs: ['input', 'left', 'right', 'trigger', 'framesize', 'periods'] },
  (u, inputs) => fadingConvolution(u, [inputs.left, inputs.right], inputs),
);
