/**
 * Bins as demand streams, and back. A def may hold thousands of these, so each stream and each packed bin is
 * one call of a kernel, which takes the buffer's lock for itself.
 */
import { globals } from '../../../memory/target.js';
import type { InputSpec, UnitSpec } from '../../synthdef.js';
import {
  type BoolLike,
  type Float,
  type Input,
  type Int,
  PHASE_PER_CYCLE,
  type Unit,
  broadcast,
  f32,
  f64,
  fast,
  findBuffer,
  i32,
  kernel,
  lane,
  lockBuffer,
  nearestInt,
  procedure,
  select,
  sineOf,
  struct,
  ugen,
  vector,
  view,
  when,
} from '../kit.js';
import { NO_FRAME, hasFrame, usesChains } from '../../vocabulary/spectral/chain.js';
import { convert, spectrumIn } from '../../vocabulary/spectral/coordinates.js';
import type { Spectrum } from '../../vocabulary/spectral/spectrum.js';

function withComplexBins(frame: Int, chain: Float, use: (spectrum: Spectrum) => void): void {
  const buffer = findBuffer(frame, chain);
  lockBuffer(buffer, 'write', () =>
    when(buffer.samples.ge(2), () => {
      convert(buffer, 'complex');
      use(spectrumIn(buffer));
    }),
  );
}

/** C's `atan2`, in a vector for the sake of its selects: those of scalars are branches, which phases would foil. */
function phaseOf(real: Float, imaginary: Float): Float {
  const [re, im] = [broadcast(real), broadcast(imaginary)];
  const halfTurn = im
    .bits()
    .and(1 << 31)
    .or(f32(Math.PI).bits())
    .and(re.bits().shr(31));
  return lane(fast.atan(select(im.ne(0), im.div(re), 0)).add(halfTurn.asFloat()), 0);
}

const magnitudeOf = (re: Float, im: Float): Float => f64(re).squared().add(f64(im).squared()).sqrt();

function partsOf(magnitude: Float, phase: Float): [Float, Float] {
  const turn = nearestInt(f64(phase).mul(PHASE_PER_CYCLE / (2 * Math.PI)));
  // A phase that is not finite makes both parts NaN.
  const level = magnitude.add(phase.sub(phase));
  const parts = sineOf(vector(i32(PHASE_PER_CYCLE / 4), i32(0), i32(0), i32(0)).add(turn)).mul(level);
  return [lane(parts, 0), lane(parts, 1)];
}

/** A stream reads its bin once in a block at most, and holds the value between frames. */
const Unpacked = struct({ value: 'f32', nextBlock: 'i32' }, 4);

/** Bins count from DC here. At DC and Nyquist the magnitude has a sign, and the phase is zero. */
const unpack = kernel(
  'Unpack1FFT',
  [i32, i32, f32, i32, i32, i32],
  f32,
  (frame, record, chain, nyquist, bin, wantsPhase) => {
    const { value, nextBlock } = view(Unpacked, record);
    const next = globals().block.add(1);
    const isEdge = bin.eq(0).or(bin.eq(nyquist));
    when(
      hasFrame(chain)
        .and(nextBlock.ne(next))
        .and(isEdge.and(wantsPhase.ne(0)).not()),
      () => {
        nextBlock.set(next);
        withComplexBins(frame, chain, (spectrum) => {
          const inner = () => {
            const [re, im] = spectrum.bin(bin.sub(1));
            when(
              wantsPhase.ne(0),
              () => value.set(phaseOf(re, im)),
              () => value.set(magnitudeOf(re, im)),
            );
          };
          when(
            isEdge,
            () => value.set(select(bin.eq(0), spectrum.dc, spectrum.nyquist)),
            () => when(bin.sub(1).below(spectrum.count), inner),
          );
        });
      },
    );
    return value;
  },
);

export const Unpack1FFT = ugen(
  'Unpack1FFT',
  { rates: 'dr', inputs: ['chain', 'size', 'bin', 'measure'] },
  (u, { chain, size, bin, measure }) => {
    usesChains(u, chain);
    const { address } = u.record(Unpacked);
    const atStart = (input: Input) => (input.isFixed ? input : u.state(f32, input));
    const [length, index, which] = [size, bin, measure].map(atStart);
    u.stream({
      next: () => unpack(u.frame, address, chain, i32(length).shr(1), i32(index), i32(which.ne(0))),
      reset() {},
    });
  },
);

const packBin = procedure('packBin', [i32, f32, i32, f32, f32], (frame, chain, bin, magnitude, phase) =>
  withComplexBins(frame, chain, (spectrum) =>
    when(bin.sub(1).below(spectrum.count), () => spectrum.setBin(bin.sub(1), partsOf(magnitude, phase))),
  ),
);

/** For a bin that keeps its phase. */
const scaleBin = procedure('scaleBin', [i32, f32, i32, f32], (frame, chain, bin, magnitude) =>
  withComplexBins(frame, chain, (spectrum) =>
    when(bin.sub(1).below(spectrum.count), () => {
      const [re, im] = spectrum.bin(bin.sub(1)).map((part) => part.get());
      const old = magnitudeOf(re, im);
      const gain = magnitude.div(old);
      when(
        old.gt(0).and(old.lt(Infinity)),
        () => spectrum.setBin(bin.sub(1), [re.mul(gain), im.mul(gain)]),
        () => spectrum.setBin(bin.sub(1), partsOf(magnitude, phaseOf(re, im))),
      );
    }),
  ),
);

/** Tells whether an input is a bin's own phase, straight from the chain, which no other unit reads. */
function ownPhases(u: Unit, chain: Input): (input: Input, bin: number) => boolean {
  const unitOf = (source: InputSpec) => ('unit' in source ? u.def.units[source.unit] : undefined);
  const readers = new Map<UnitSpec | undefined, number>();
  for (const { inputs } of u.def.units)
    for (const unit of inputs.map(unitOf)) readers.set(unit, (readers.get(unit) ?? 0) + 1);
  return ({ originSpec: unit }, bin) => {
    if (unit?.name !== 'Unpack1FFT' || readers.get(unit) !== 1) return false;
    const [size, index, measure] = unit.inputs.slice(1).map((it) => ('constant' in it ? it.constant : NaN));
    const source = unitOf(unit.inputs[0]);
    return (
      source?.outputs === 1 &&
      source === chain.originSpec &&
      index === bin &&
      2 * bin + 2 <= size &&
      measure === 1
    );
  };
}

const packEdge = procedure('packEdge', [i32, f32, i32, f32], (frame, chain, index, value) =>
  withComplexBins(frame, chain, ({ data }) => data.at(index).set(value)),
);

const clearOutside = procedure('clearOutside', [i32, f32, i32, i32], (frame, chain, first, last) =>
  withComplexBins(frame, chain, (spectrum) => {
    spectrum.takeBins(undefined, 0, first.sub(1).clip(0, spectrum.count));
    spectrum.takeBins(undefined, last.clip(0, spectrum.count), spectrum.count);
  }),
);

/** As in scsynth, each bin is written before the next is pulled: a stream that first reads it later sees the new value. */
export const PackFFT = ugen(
  'PackFFT',
  { rates: 'kr', inputs: ['chain', 'size', 'from', 'to', 'clears', 'count'] },
  (u, { chain, from, to, clears }) => {
    const [first, last] = [from, to].map((bin) => Math.trunc(bin.constant ?? -1));
    if (!(first >= 0 && last >= 0))
      throw new Error('its first and last bins must be constants, and not negative');
    usesChains(u, chain);
    const clearsOthers = u.state(i32, i32(clears));
    u.startWith(() => chain);
    u.costs(4 * u.rest.length);
    if (u.starting) return chain;

    const isOwnPhase = ownPhases(u, chain);
    when(hasFrame(chain), () => {
      const { count } = spectrumIn(findBuffer(u.frame, chain));
      const edge = (index: number, isPacked: BoolLike, input?: Input) =>
        when(
          isPacked,
          () => packEdge(u.frame, chain, index, input?.pull() ?? 0),
          () => when(clearsOthers.ne(0), () => packEdge(u.frame, chain, index, 0)),
        );
      edge(0, first === 0, u.rest[0]);
      // scsynth subtracts the first bin twice here, so above DC it takes an earlier magnitude for Nyquist.
      const nyquist = u.rest.length - 2 - 2 * first;
      edge(1, count.add(1).eq(last), u.inputs[Math.max(0, u.inputs.length - u.rest.length + nyquist)]);
      for (let i = first === 0 ? 2 : 0; i + 1 < u.rest.length && first + i / 2 <= last; i += 2) {
        const [bin, magnitude, phase] = [first + i / 2, u.rest[i], u.rest[i + 1]];
        const pack = () =>
          isOwnPhase(phase, bin)
            ? scaleBin(u.frame, chain, bin, magnitude.pull())
            : packBin(u.frame, chain, bin, magnitude.pull(), phase.pull());
        // Only the last bin can be Nyquist, whose streams must not be pulled again.
        when(bin < last || count.ge(last), pack);
      }
      when(clearsOthers.ne(0), () => clearOutside(u.frame, chain, first, last));
    });
    return select(hasFrame(chain), chain, NO_FRAME);
  },
);
