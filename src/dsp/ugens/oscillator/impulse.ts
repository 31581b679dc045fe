import { type Float, f32, f64, previous, select, ugen, variable, when } from '../kit.js';
import { cyclesPerSample } from './cycle.js';

/** A single sample of 1 whenever the phase leaves its cycle in the direction of the frequency. */
export const Impulse = ugen(
  'Impulse',
  { rates: 'ar kr', inputs: ['freq', 'phase'] },
  (u, { freq, phase: offset }) => {
    const target = () => cyclesPerSample(u, freq);
    const phase = u.state(f64, () => {
      const start = f64(offset).sub(offset.floor());
      return select(start.eq(0).and(freq.ge(0)), 1, start);
    });
    const step = freq.isFixed ? undefined : u.state(f64, target);
    const speed = step ?? target();
    // The offset is read at audio rate only if the frequency is.
    const lastOffset = freq.isAudio && offset.isAudio ? u.state(f32, offset) : undefined;
    const slope = (to: Float, from: Float) => to.sub(from).mul(1 / u.blockSize);
    const glide = slope(target(), speed);
    const drift = slope(f64(offset), f64(lastOffset ? offset : previous(u, offset)));
    u.rewindAfterStart();
    if (freq.constant === 0) u.settles();

    const isOutside = (x: Float) => select(speed.lt(0), x.le(0), x.ge(1));
    const wrap = () => {
      const fired = variable(f32);
      when(isOutside(phase), () => {
        const raised = phase.add(1);
        const backwards = select(raised.le(0), raised.sub(raised.ceil()), raised);
        phase.set(select(speed.lt(0), backwards, phase.sub(phase.floor())));
        fired.set(1);
      });
      return fired.get();
    };
    const sample = () => {
      const fired = wrap();
      // Moving the offset across the end of the cycle fires nothing.
      if (lastOffset) {
        phase.set(phase.add(offset.sub(lastOffset)));
        lastOffset.set(offset);
        wrap();
      } else if (!offset.isFixed)
        when(drift.ne(0), () => {
          phase.set(phase.add(drift));
          wrap();
        });
      step?.set(freq.isAudio || u.length === 1 ? target() : step.add(glide));
      phase.set(phase.add(speed));
      return fired;
    };
    if (freq.isAudio || u.length === 1) return u.samples(sample);

    const moving = glide.ne(0).or(drift.ne(0));
    const busy = moving.or(isOutside(phase.add(speed.mul(u.length - 1))));
    const output = u.either(
      busy,
      () => u.samples(sample),
      () => {
        phase.set(phase.add(speed.mul(u.length)));
        return f32(0);
      },
    );
    step?.set(target());
    return output;
  },
);
