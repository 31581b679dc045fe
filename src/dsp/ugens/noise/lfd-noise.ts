/** Random levels at a frequency that may change at any sample. */
import { type Float, type Random, cubic, f32, random, ugen, when, withRandom, wrap } from '../kit.js';

/** `shape` gets the last `kept` levels, oldest first, and a phase that falls from 1 to 0 between two draws. */
const dynamicNoise = (
  name: string,
  { kept, drawnAtStart }: { kept: number; drawnAtStart: number },
  draw: (from: Random) => Float,
  shape: (levels: readonly Float[], phase: Float) => Float,
) =>
  ugen(name, { rates: 'ar kr', inputs: ['freq'] }, (u, { freq }) => {
    const phase = u.state(f32);
    const levels = Array.from({ length: kept }, (_, i) =>
      u.state(f32, i < kept - drawnAtStart ? undefined : () => draw(random(u))),
    );
    return withRandom(u, (from) =>
      u.samples(() => {
        phase.set(phase.sub(freq.mul(1 / u.sampleRate)));
        when(phase.lt(0), () => {
          phase.set(wrap(phase, 0, 1));
          levels.forEach((level, i) => level.set(levels.at(i + 1) ?? draw(from)));
        });
        return shape(levels, phase);
      }),
    );
  });

const STEPS = { kept: 1, drawnAtStart: 0 };
const bipolar = (from: Random) => from.bipolar();

export const LFDNoise0 = dynamicNoise('LFDNoise0', STEPS, bipolar, ([level]) => level);

export const LFDClipNoise = dynamicNoise(
  'LFDClipNoise',
  STEPS,
  (from) => from.sign(),
  ([level]) => level,
);

export const LFDNoise1 = dynamicNoise(
  'LFDNoise1',
  { kept: 2, drawnAtStart: 1 },
  bipolar,
  ([last, next], phase) => next.add(phase.mul(last.sub(next))),
);

/** Its levels leave room for the spline's overshoot. */
export const LFDNoise3 = dynamicNoise(
  'LFDNoise3',
  { kept: 4, drawnAtStart: 4 },
  (from) => from.bipolar().mul(0.8),
  (levels, phase) => cubic((offset) => levels[offset + 1], phase.subFrom(1)),
);
