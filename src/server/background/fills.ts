/** The routines of /b_gen. Phases are summed step by step and samples rounded partial by partial, as in scsynth. */
import { LIMITS, beyond } from '../../limits.js';
import { UserError } from '../user-error.js';

const Flag = { normalize: 1, wavetable: 2, clear: 4 } as const;

/** A wave: each call gives its next point, of `points` in the table. */
type Wave = (points: number) => () => number;

const sine = (frequency: number, amplitude: number, startPhase: number): Wave => {
  return (points) => {
    const step = (frequency * 2 * Math.PI) / points;
    let phase = startPhase;
    return () => {
      const value = amplitude * Math.sin(phase);
      phase += step;
      return value;
    };
  };
};

const chebyshev = (order: number, amplitude: number): Wave => {
  return (points) => {
    const centre = amplitude * Math.cos((order * Math.PI) / 2);
    let x = -1;
    return () => {
      // Rounding may carry the last point past 1.
      const value = amplitude * Math.cos(order * Math.acos(Math.min(x, 1))) - centre;
      x += 2 / points;
      return value;
    };
  };
};

function addSamples(samples: Float32Array, wave: Wave): void {
  const next = wave(samples.length);
  for (let i = 0; i < samples.length; i++) samples[i] += next();
}

/** Wavetable format holds, for neighbouring points a and b, the pair 2a - b and b - a. */
function addWavetable(samples: Float32Array, wave: Wave): void {
  const next = wave(samples.length >> 1);
  for (let i = 0, a = next(); i + 1 < samples.length; i += 2) {
    const b = next();
    samples[i] += 2 * a - b;
    samples[i + 1] += b - a;
    a = b;
  }
}

function normalize(samples: Float32Array, wavetable: boolean, level: number): void {
  let peak = 0;
  for (let i = 0; i < samples.length; i += wavetable ? 2 : 1) {
    const size = Math.abs(wavetable ? Math.fround(samples[i] + samples[i + 1]) : samples[i]);
    if (size > peak) peak = size;
  }
  if (peak === 0) return;
  const gain = Math.fround(level / peak);
  for (let i = 0; i < samples.length; i++) samples[i] *= gain;
}

type Fill = (samples: Float32Array, channels: number, args: readonly number[]) => void;

/** A fill that sums one wave for each `width` arguments after the flags. */
function partials(width: number, waveOf: (values: number[], order: number) => Wave): Fill {
  return (samples, channels, [flags = 0, ...values]) => {
    // scsynth leaves a buffer of several channels as it is.
    if (channels !== 1) return;
    const count = Math.ceil(values.length / width);
    if (count * samples.length > LIMITS.genPoints.most)
      throw new UserError(`${count} partials of ${samples.length} samples: ${beyond(LIMITS.genPoints)}`);
    const wavetable = (flags & Flag.wavetable) !== 0;
    if (flags & Flag.clear) samples.fill(0);
    for (let at = 0; at < values.length; at += width) {
      const partial = Array.from({ length: width }, (_, i) => values[at + i] ?? 0);
      const amplitude = partial[Math.min(1, width - 1)];
      if (amplitude !== 0) (wavetable ? addWavetable : addSamples)(samples, waveOf(partial, at / width + 1));
    }
    if (flags & Flag.normalize) normalize(samples, wavetable, 1);
  };
}

export const FILLS: Readonly<Record<string, Fill>> = {
  sine1: partials(1, ([amplitude], order) => sine(order, amplitude, 0)),
  sine2: partials(2, ([frequency, amplitude]) => sine(frequency, amplitude, 0)),
  sine3: partials(3, ([frequency, amplitude, phase]) => sine(frequency, amplitude, phase)),
  cheby: partials(1, ([amplitude], order) => chebyshev(order, amplitude)),
  normalize: (samples, _, [level = 1]) => normalize(samples, false, level),
  wnormalize: (samples, _, [level = 1]) => normalize(samples, true, level),
};
