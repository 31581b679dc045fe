/** FFT cuts a signal into overlapping windows and leaves their spectra in a buffer. IFFT adds them up again. */
import { target } from '../../../memory/target.js';
import { synthOf } from '../../runtime/context.js';
import { fetchLines } from '../../runtime/fetch-lines.js';
import {
  type Bool,
  type BufferView,
  type Float,
  type Input,
  type Int,
  type Unit,
  copyBytes,
  f32,
  findBuffer,
  i32,
  kernel,
  lockBuffer,
  print,
  procedure,
  select,
  silentFloats,
  struct,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { NO_FRAME, hasFrame, usesChains } from '../../vocabulary/spectral/chain.js';
import { Coordinates, convert } from '../../vocabulary/spectral/coordinates.js';
import { overlapAdd } from './overlap-add.js';
import { LARGEST_FFT } from '../../vocabulary/spectral/spectrum.js';
import { SMALLEST_FFT, Window, forwardFft, inverseFft, isFftSize } from './transform/real-fft.js';

/** What both units fix at their start. `length` is the window's, or 0 if the unit cannot run. */
const Framing = struct({ number: 'f32', size: 'i32', length: 'i32', window: 'i32' });

function framingOf(u: Unit, number: Input, wintype: Float, winsize: Float) {
  usesChains(u, number);
  const framing = u.record(Framing);
  u.onStart(() => {
    const { blockSize, buffers } = target().config;
    const exists = number.gt(-1).and(number.lt(synthOf(u.frame).localBufferCount.add(buffers)));
    const size = select(exists, findBuffer(u.frame, number).samples, 0);
    const length = select(winsize.ge(1), i32(winsize).min(size), size);
    framing.number.set(number.trunc());
    framing.size.set(size);
    framing.window.set(i32(wintype).clip(Window.rectangle, Window.hann));
    const sizes = `powers of two from ${Math.max(SMALLEST_FFT, blockSize)} to ${LARGEST_FFT}`;
    when(
      isFftSize(size).and(isFftSize(length)).and(length.ge(blockSize)),
      () => framing.length.set(length),
      () =>
        print(
          u,
          `${u.name}: buffer %g has %g samples and the window %g; both must be ${sizes}`,
          number,
          size,
          length,
        ),
    );
  });
  return framing;
}

/** Lends `use` the unit's buffer, unless it has been freed or resized since the start. */
function withOwnBuffer(frame: Int, framing: Int, use: (buffer: BufferView) => void): void {
  const { number, size, length } = view(Framing, framing);
  const buffer = findBuffer(frame, number);
  lockBuffer(buffer, 'write', () => when(buffer.samples.eq(size).and(length.gt(0)), () => use(buffer)));
}

/** Returns the chain's value. */
const analyse = kernel('FFT', [i32, i32, i32], f32, (frame, framing, samples) => {
  const { number, size, length, window } = view(Framing, framing);
  const chain = variable(f32, NO_FRAME);
  withOwnBuffer(frame, framing, (buffer) => {
    // A hop has passed, in which other voices have had the cache.
    fetchLines(samples, length.shl(2));
    fetchLines(buffer.data, size.shl(2));
    forwardFft(frame, buffer.data, size, samples, length, window);
    buffer.coordinates.set(Coordinates.complex);
    chain.set(number);
  });
  return chain;
});

/** As in scsynth, the buffer is left holding the frame's samples. */
const resynthesise = procedure('IFFT', [i32, i32, i32, i32], (frame, framing, sum, hop) => {
  const { size, length, window } = view(Framing, framing);
  withOwnBuffer(frame, framing, (buffer) => {
    convert(buffer, 'complex');
    inverseFft(frame, buffer.data, length, window, buffer.data, size);
    overlapAdd(sum, buffer.data, length, hop);
  });
});

/** Nanoseconds per block for transforms that overlap by half. */
const transformCost = () => 3 * target().config.blockSize;

export const FFT = ugen(
  'FFT',
  {
    rates: 'kr',
    inputs: ['buffer', 'input', 'hop', 'wintype', 'active', 'winsize'],
    defaults: { hop: 0.5, wintype: 0, active: 1, winsize: 0 },
  },
  (u, { buffer, input, hop, wintype, active, winsize }) => {
    if (u.rate === 'audio') throw new Error('it cannot run at audio rate');
    const { blockSize } = target().config;
    const framing = framingOf(u, buffer, wintype, winsize);
    const runs: Bool = framing.length.gt(0);
    const length = framing.length.max(blockSize);
    const wanted = i32(hop.clip(0, 1).mul(length));
    const hopSize = u.state(i32, () => wanted.div(blockSize).max(1).mul(blockSize));
    const history = silentFloats(u, length);
    const filled = u.state(i32, () => length.sub(hopSize));
    u.onStart(() =>
      when(runs.and(hopSize.ne(wanted)), () =>
        print(u, 'FFT: a hop of %g samples is not whole blocks, so it is %g', wanted, hopSize),
      ),
    );
    u.startWith(() => select(runs, buffer, NO_FRAME));
    u.costs(transformCost());

    const next = history.from(filled);
    u.samples(() => next.at(u.index).set(input), { audioRate: input.isAudio, independent: 'always' });
    filled.set(filled.add(input.isAudio ? blockSize : 1));
    const chain = variable(f32, NO_FRAME);
    when(filled.eq(length), () => {
      when(active.gt(0), () => chain.set(analyse(u.frame, framing.address, history.address)));
      filled.set(length.sub(hopSize));
      copyBytes(history.address, history.from(hopSize).address, filled.shl(2));
    });
    return chain;
  },
);

export const IFFT = ugen(
  'IFFT',
  { rates: 'ar kr', inputs: ['chain', 'wintype', 'winsize'], defaults: { wintype: 0, winsize: 0 } },
  (u, { chain, wintype, winsize }) => {
    const framing = framingOf(u, chain, wintype, winsize);
    // A block of silence follows the sum, and plays if no frame comes in time.
    const sum = silentFloats(u, framing.length.add(u.blockSize));
    const played = u.state(i32);
    u.startWith(() => 0);
    u.costs(transformCost());

    when(hasFrame(chain), () => {
      resynthesise(u.frame, framing.address, sum.address, played);
      played.set(0);
    });
    const next = sum.from(played);
    played.set(played.add(u.blockSize).min(framing.length));
    return u.samples(() => next.at(u.index));
  },
);

/** Announces a buffer as a new frame at the pace of an FFT, without touching its samples. */
export const FFTTrigger = ugen(
  'FFTTrigger',
  { rates: 'kr', inputs: ['buffer', 'hop', 'polar'] },
  (u, { buffer, hop, polar }) => {
    usesChains(u, buffer);
    const own = () => findBuffer(u.frame, buffer);
    const number = u.state(f32, buffer.trunc().max(0));
    const period = u.state(i32, () => i32(hop.mul(own().samples).div(target().config.blockSize)));
    const waited = u.state(i32);
    u.onStart(() => {
      const coordinates = select(polar.eq(1), i32(Coordinates.polar), Coordinates.complex);
      lockBuffer(own(), 'write', () => own().coordinates.set(coordinates));
    });
    u.startWith(() => buffer);

    const due = waited.add(1).ge(period);
    waited.set(select(due, 0, waited.add(1)));
    return select(due, number, NO_FRAME);
  },
);
