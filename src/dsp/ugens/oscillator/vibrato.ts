import {
  type Random,
  f32,
  f64,
  i32,
  mod,
  random,
  rising,
  select,
  truncated,
  ugen,
  when,
  withRandom,
} from '../kit.js';

/** A frequency, bent by parabolic swings whose rate and depths are drawn anew for each cycle. */
export const Vibrato = ugen(
  'Vibrato',
  {
    rates: 'ar kr',
    inputs: ['freq', 'rate', 'depth', 'delay', 'onset', 'rateVariation', 'depthVariation', 'iphase', 'trig'],
    defaults: { trig: 0 },
  },
  (u, { freq, delay, onset, iphase, trig, ...swing }) => {
    const [rate, depth, rateVariation, depthVariation] = [
      swing.rate,
      swing.depth,
      swing.rateVariation,
      swing.depthVariation,
    ].map((input) => input.get());
    // A cycle runs from -1 to 3: up for the first half, then down.
    const [phase, level, growth] = [u.state(f64), u.state(f64), u.state(f64)];
    const [step, up, down] = [u.state(f32), u.state(f32), u.state(f32)];
    const waiting = u.state(i32);

    const drawCycle = (generator: Random) => {
      step.set(rate.mul(4 / u.sampleRate).mul(rateVariation.mul(generator.bipolar()).add(1)));
      for (const side of [up, down]) side.set(depth.mul(depthVariation.mul(generator.bipolar()).add(1)));
    };
    const begin = () => {
      phase.set(f64(mod(iphase, 1)).mul(4).sub(1));
      drawCycle(random(u));
      waiting.set(truncated(f64(delay).mul(u.sampleRate)).max(0));
      growth.set(
        f64(truncated(f64(onset).mul(u.sampleRate)).max(0))
          .add(1)
          .divInto(1),
      );
      level.set(growth);
    };
    u.onStart(begin);
    when(rising(u, trig)(), begin);

    const wait = waiting.get();
    waiting.set(wait.sub(u.length).max(0));
    return withRandom(u, (generator) =>
      u.samples(() => {
        const swinging = u.index.ge(wait);
        const wraps = swinging.and(phase.ge(3));
        when(wraps, () => {
          phase.set(phase.sub(4));
          drawCycle(generator);
        });
        const rises = wraps.or(phase.lt(1));
        const arch = f32(select(rises, phase, phase.sub(2)))
          .squared()
          .subFrom(1);
        const bend = f32(level)
          .mul(select(rises, up, down.neg()))
          .mul(arch);
        when(swinging, () => {
          phase.set(phase.add(step));
          level.set(level.add(growth).min(1));
        });
        return freq.mul(select(swinging, bend, 0).add(1));
      }),
    );
  },
);
