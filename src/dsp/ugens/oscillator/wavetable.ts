import { type Bool, type Float, type Int, PHASE_PER_ENTRY, type Unit, f64, warnOnce, when } from '../kit.js';

/** A phase has 16 bits for the entry, and an entry of a wavetable is two samples. */
const MOST_SAMPLES = 2 * 65536;

export interface Cycle {
  readonly usable: Bool;
  readonly entryMask: Int;
  readonly phasePerCycle: Float;
}

/** The measures of a buffer that holds one cycle of a wave. It warns of a size that cannot be played. */
export function cycleOf(u: Unit, samples: Int, format: 'wavetable' | 'samples'): Cycle {
  const entries = format === 'wavetable' ? samples.shr(1) : samples;
  const [uneven, tooBig] = [samples.and(samples.sub(1)).ne(0), samples.gt(MOST_SAMPLES)];
  const unsuitable = uneven.or(tooBig);
  when(unsuitable, () => {
    warnOnce(u, tooBig, 'wave table too big');
    warnOnce(u, tooBig.not(), 'size of wavetable not a power of two');
  });
  return {
    usable: entries.gt(0).and(unsuitable.not()),
    entryMask: entries.sub(1),
    phasePerCycle: f64(entries).mul(PHASE_PER_ENTRY),
  };
}
