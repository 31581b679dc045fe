import { bool, exp, f32, f64, fast, select, ugen, variable, when } from '../kit.js';

/** A Gaussian bell, crossed from -1 to 1 in each `duration`. */
export const LFGauss = ugen(
  'LFGauss',
  { rates: 'ar kr', inputs: ['duration', 'width', 'iphase', 'loop', 'doneAction'] },
  (u, { duration, width, iphase, loop, doneAction }) => {
    const phase = u.state(f64, -1);
    const x = variable(f64, phase.sub(iphase));
    const [looping, ended] = [loop.ne(0), variable(bool)];
    // The width is read at audio rate only if the duration is.
    const spread = duration.isAudio ? width : width.get();
    const positions = u.samples(() => {
      const past = x.gt(1);
      const current = select(past.and(looping), x.sub(2), x);
      ended.set(ended.or(past));
      x.set(current.add(duration.mul(u.sampleRate).divInto(2)));
      return current;
    });
    phase.set(x.add(iphase));
    when(ended.and(looping.not()), () => u.doneAction(doneAction));
    u.rewindAfterStart();
    return u.samples(() =>
      (u.length > 1 ? fast.exp : exp)(f32(positions).squared().mul(spread.squared().divInto(-0.5))),
    );
  },
);
