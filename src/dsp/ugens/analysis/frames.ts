/** A private copy of a chain's frame, which can be analysed without a lock and read past its end. */
import { target } from '../../../memory/target.js';
import { workspaceOf } from '../../runtime/context.js';
import { hasFrame, usesChains } from '../../vocabulary/spectral/chain.js';
import { type Coordinates, convert } from '../../vocabulary/spectral/coordinates.js';
import { LARGEST_FFT } from '../../vocabulary/spectral/spectrum.js';
import { loadPairs } from '../../vocabulary/spectral/complex.js';
import {
  type Float,
  type Floats,
  type Input,
  type Int,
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
  zeroBytes,
} from '../kit.js';

const ROOM = LARGEST_FFT / 2 + 16;
/** The bins of the silence that stands in for a missing or oversized buffer. */
const SILENT_BINS = 512;

export interface Frame {
  /** Half the FFT's size. Bin 0 is DC, and Nyquist is not counted. */
  readonly bins: Int;
  /** Each bin's real part or magnitude. Zeros follow, at least to the end of a vector. */
  readonly first: Floats;
  /** Each bin's imaginary part or phase. That of DC is zero. */
  readonly second: Floats;
  readonly nyquist: Float;
  /** The rest of the thread's workspace. */
  readonly spare: Floats;
}

function placesIn(frame: Int) {
  const [first, second, rest] = [0, 1, 2].map((i) => workspaceOf(frame).from(i * ROOM));
  return { first, second, nyquist: rest.at(0), spare: rest.from(4) };
}

const copier = (coordinates?: Coordinates) =>
  kernel(`${coordinates ?? 'raw'}Frame`, [i32, f32, i32], i32, (frame, chain, fewestBins) => {
    const { first, second, nyquist } = placesIn(frame);
    const buffer = findBuffer(frame, chain);
    const bins = variable(i32);
    lockBuffer(buffer, 'write', () =>
      when(buffer.samples.ge(2).and(buffer.samples.le(LARGEST_FFT)), () => {
        if (coordinates) convert(buffer, coordinates);
        const pairs = floats(buffer.data);
        bins.set(buffer.samples.shr(1));
        range(0, bins.and(-4), 4, (bin) => {
          const parts = loadPairs(pairs, bin.shl(1));
          [first, second].forEach((array, i) => array.vectorAt(bin).set(parts[i]));
        });
        range(bins.and(-4), bins, 1, (bin) =>
          [first, second].forEach((array, i) => array.at(bin).set(pairs.at(bin.shl(1), i))),
        );
      }),
    );
    const count = select(bins.eq(0), SILENT_BINS, bins);
    const padding = count.max(fewestBins).add(4).sub(bins);
    for (const array of [first, second]) zeroBytes(array.from(bins).address, padding.shl(2));
    nyquist.set(second.at(0));
    second.at(0).set(0);
    return count;
  });

const COPIERS = { complex: copier('complex'), polar: copier('polar'), asItIs: copier() };
type Reading = keyof typeof COPIERS;

/** For kernels. The frame is padded with silence to `fewestBins`. */
export function readFrame(frame: Int, chain: Float, reading: Reading, fewestBins = 0): Frame {
  const bins = COPIERS[reading](frame, chain, fewestBins);
  const places = placesIn(frame);
  return { ...places, bins, nyquist: places.nyquist.get() };
}

/** For kernels. The squared magnitudes of the first `count` bins, and the rest of the workspace. */
export function readPowers(frame: Int, chain: Float, reading: Exclude<Reading, 'polar'>, count: number) {
  const { first, second, spare } = readFrame(frame, chain, reading, count);
  repeatInVectors(count, (bin) => first.at(bin).set(first.at(bin).squared().add(second.at(bin).squared())));
  return { powers: first, spare };
}

/** A unit's output that is measured from each frame, and held until the next. `cost` is in nanoseconds per sample. */
export function heldMeasure(u: Unit, chain: Input, cost: number, measure: () => Float): Float {
  usesChains(u, chain);
  u.costs(cost * target().config.blockSize);
  const held = u.state(f32);
  when(hasFrame(chain), () => held.set(measure()));
  return held.get();
}

/** scsynth lays out its bands for two sample rates only. At twice those, it expects an FFT twice as long. */
export const nominalRate = (): number =>
  [44100, 88200].includes(target().config.sampleRate) ? 44100 : 48000;
