/** A chain's frame, copied into the thread's workspace as plain arrays that run from DC to Nyquist. */
import { target } from '../../../memory/target.js';
import { workspaceOf } from '../../runtime/context.js';
import { hasFrame, usesChains } from '../fft/chain.js';
import { Coordinates, convert } from '../fft/coordinates.js';
import { loadPairs } from '../fft/transform/complex.js';
import { LARGEST_FFT } from '../fft/transform/real-fft.js';
import {
  type Float,
  type Floats,
  type Input,
  type Int,
  type IntLike,
  type Unit,
  f32,
  findBuffer,
  floats,
  i32,
  kernel,
  lockBuffer,
  range,
  repeatInVectors,
  select,
  variable,
  when,
} from '../kit.js';

/** The excess keeps the arrays from sharing the cache's sets. */
const ARRAY_LENGTH = LARGEST_FFT / 2 + 272;

export interface Bins {
  /** The real parts and the imaginary parts, or the magnitudes and the phases. DC and Nyquist have a sign. */
  readonly parts: readonly [Floats, Floats];
  /** An array as long as those, for the caller's use. */
  readonly spare: Floats;
  /** With DC and Nyquist. */
  readonly count: Int;
  /** The size of the FFT. A buffer that can hold no spectrum counts as 2 samples of silence. */
  readonly size: Int;
}

const arraysOf = (frame: Int) => [0, 1, 2].map((index) => workspaceOf(frame).from(index * ARRAY_LENGTH));

const load = kernel('loadBins', [i32, f32, i32, i32], i32, (frame, chain, coordinates, least) => {
  const [buffer, parts] = [findBuffer(frame, chain), arraysOf(frame).slice(0, 2)];
  const nyquist = variable(i32);
  lockBuffer(buffer, 'write', () => {
    for (const to of ['complex', 'polar'] as const)
      when(coordinates.eq(Coordinates[to]), () => convert(buffer, to));
    const data = floats(buffer.data);
    nyquist.set(select(buffer.samples.le(LARGEST_FFT), buffer.samples.shr(1), 0));
    range(0, nyquist.and(-4), 4, (bin) =>
      loadPairs(data, bin.shl(1)).forEach((four, i) => parts[i].vectorAt(bin).set(four)),
    );
    range(nyquist.and(-4), nyquist, 1, (bin) =>
      parts.forEach((part, i) => part.at(bin).set(data.at(bin.shl(1), i))),
    );
  });
  range(nyquist, nyquist.add(2).max(least), 1, (bin) => parts.forEach((part) => part.at(bin).set(0)));
  parts[0].at(nyquist).set(parts[1].at(0));
  parts[1].at(0).set(0);
  return nyquist.max(1);
});

/** Zeros follow, up to `least` bins. With `unconverted` the floats are taken as they lie, whatever they mean. */
export function binsOf(frame: Int, chain: Float, coordinates: Coordinates | 'unconverted', least = 0): Bins {
  const nyquist = load(frame, chain, coordinates === 'unconverted' ? 0 : Coordinates[coordinates], least);
  const [first, second, spare] = arraysOf(frame);
  return { parts: [first, second], spare, count: nyquist.add(1), size: nyquist.shl(1) };
}

/** Replaces the first so many real parts by the bins' powers, or by a function of those. */
export function powersOf(
  { parts: [re, im] }: Bins,
  count: IntLike,
  change = (power: Float) => power,
): Floats {
  repeatInVectors(count, (bin) => re.at(bin).set(change(re.at(bin).squared().add(im.at(bin).squared()))));
  return re;
}

/** Does the work in blocks that bring a frame. */
export function onFrame(u: Unit, chain: Input, work: () => void): void {
  usesChains(u, chain);
  u.costs(2 * target().config.blockSize);
  when(hasFrame(chain), work);
}

/** An output that is measured at each frame, and is 0 until the first. */
export function heldBetweenFrames(u: Unit, chain: Input, measure: () => Float): Float {
  const held = u.state(f32);
  u.startWith(() => 0);
  onFrame(u, chain, () => held.set(measure()));
  return held.get();
}

/** At 88.2 and 96 kHz the FFT is expected to be twice as long, so that its bins are those of half the rate. */
export function singleRate(): number {
  const { sampleRate } = target().config;
  return sampleRate > 1.5 * 44100 ? sampleRate / 2 : sampleRate;
}

/** scsynth has bands for two sample rates, and uses those of 48 kHz at every other. */
export const bandRate = (): number => (singleRate() === 44100 ? 44100 : 48000);
