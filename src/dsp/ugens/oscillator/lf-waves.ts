/** Waves that are not band-limited. Each has its own unit for `iphase`. */
import { type Float, f32, f64, select, ugen } from '../kit.js';
import { cycle, cyclesPerSample } from './cycle.js';

const PLAIN = { rates: 'ar kr', inputs: ['freq', 'iphase'] } as const;
const WITH_WIDTH = { rates: 'ar kr', inputs: ['freq', 'iphase', 'width'] } as const;

/** LFTri and LFPar count a cycle from -1 to 3. */
const fromQuarters = (quarters: Float) => quarters.add(1).mul(0.25);
const toQuarters = (phase: Float) => phase.mul(4).sub(1);

export const LFTri = ugen('LFTri', PLAIN, (u, { freq, iphase }) => {
  const triangle = (x: Float) => x.min(x.subFrom(2));
  // The first sample is taken before the phase has had a chance to wrap.
  u.startWith(() => triangle(iphase));
  const start = () => fromQuarters(f64(iphase)).add(cyclesPerSample(u, freq));
  return cycle(u, freq, start, ({ roughPhase }) => triangle(toQuarters(roughPhase)));
});

/** Two parabolas that resemble a cosine. */
export const LFPar = ugen('LFPar', PLAIN, (u, { freq, iphase }) =>
  cycle(
    u,
    freq,
    () => fromQuarters(f64(iphase)),
    ({ roughPhase: phase, wraps }) => {
      const x = toQuarters(phase);
      return select(wraps.or(x.lt(1)), f32(x).squared().subFrom(1), f32(x.sub(2)).squared().sub(1));
    },
  ),
);

/** Two cubics that resemble a sine. */
export const LFCub = ugen('LFCub', PLAIN, (u, { freq, iphase }) =>
  cycle(
    u,
    freq,
    () => f64(iphase).add(0.5).mul(0.5),
    ({ roughPhase: phase, wraps }) => {
      const x = f32(select(wraps, phase, phase.min(phase.subFrom(1)))).mul(2);
      return x.squared().mul(x.mul(4).subFrom(6)).sub(1);
    },
  ),
);

/** One for `width` of each cycle, then zero. */
export const LFPulse = ugen('LFPulse', WITH_WIDTH, (u, { freq, iphase, width }) =>
  cycle(
    u,
    freq,
    () => f64(iphase),
    // A cycle's first sample is of the rarer level, so that no width is silent.
    ({ phase, wraps, held: [duty] }) => f32(select(wraps, duty.le(0.5), phase.lt(duty))),
    [width],
  ),
);

/** A triangle that rises for `width` of each cycle. */
export const VarSaw = ugen('VarSaw', WITH_WIDTH, (u, { freq, iphase, width }) => {
  const slopes = u.memo([width], () => {
    const duty = width.clip(0.001, 0.999);
    return [duty.divInto(2), duty.subFrom(1).divInto(2)];
  });
  u.startWith(() => 0);
  return cycle(
    u,
    freq,
    () => f64(iphase),
    ({ roughPhase: phase, held: [rise, fall] }) =>
      f32(phase)
        .mul(rise)
        .min(f32(phase.subFrom(1)).mul(fall))
        .sub(1),
    slopes,
  );
});
