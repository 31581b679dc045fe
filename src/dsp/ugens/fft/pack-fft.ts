/**
 * Bins as demand streams, and back. A def may hold thousands of these, so each stream and each packed bin is
 * one call of a kernel, which takes the buffer's lock for itself.
 */
import { globals } from '../../../memory/target.js';
import {
  type BoolLike,
  type Float,
  type Input,
  type Int,
  atan2,
  f32,
  fast,
  findBuffer,
  hypot,
  i32,
  kernel,
  lockBuffer,
  procedure,
  select,
  struct,
  ugen,
  view,
  when,
} from '../kit.js';
import { NO_FRAME, hasFrame, usesChains } from './chain.js';
import { convert, spectrumIn } from './coordinates.js';
import type { Spectrum } from './spectrum.js';

function withComplexBins(frame: Int, chain: Float, use: (spectrum: Spectrum) => void): void {
  const buffer = findBuffer(frame, chain);
  lockBuffer(buffer, 'write', () =>
    when(buffer.samples.ge(2), () => {
      convert(buffer, 'complex');
      use(spectrumIn(buffer));
    }),
  );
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
              () => value.set(atan2(im, re)),
              () => value.set(hypot(re, im)),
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
    when(bin.sub(1).below(spectrum.count), () =>
      spectrum.setBin(bin.sub(1), [magnitude.mul(fast.cos(phase)), magnitude.mul(fast.sin(phase))]),
    ),
  ),
);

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
        const pack = () => packBin(u.frame, chain, first + i / 2, u.rest[i].pull(), u.rest[i + 1].pull());
        // Only the last bin can be Nyquist, whose streams must not be pulled again.
        when(first + i / 2 < last || count.ge(last), pack);
      }
      when(clearsOthers.ne(0), () => clearOutside(u.frame, chain, first, last));
    });
    return select(hasFrame(chain), chain, NO_FRAME);
  },
);
