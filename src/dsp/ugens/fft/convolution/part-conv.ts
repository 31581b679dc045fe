/**
 * Convolution with a long response, whose partitions PreparePartConv has transformed. A ring holds the spectrum
 * of each coming frame of output. The first partition is due at once; the rest are spread over the next blocks.
 */
import {
  type Floats,
  type Int,
  copyBytes,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  lockBuffer,
  print,
  range,
  ugen,
  when,
  zeroBytes,
} from '../../kit.js';
import { Convolver, multiplySpectra } from './convolver.js';

export const PartConv = ugen(
  'PartConv',
  { rates: 'ar', inputs: ['input', 'fftsize', 'response'] },
  (u, { input, fftsize, response }) => {
    const convolver = new Convolver(u, () => i32(fftsize.add(0.001)).shr(1), { fewestChunks: 2 });
    const { size } = convolver;
    const number = u.state(f32, response);
    const samples = u.state(i32, () => findBuffer(u.frame, response).samples);
    const partitions = u.state(i32, () => samples.div(size).mul(i32(samples.rem(size).eq(0))));
    u.onStart(() =>
      when(partitions.eq(0), () => {
        print(
          u,
          'PartConv: buffer %g has %g samples, which are not whole spectra of %g',
          response,
          samples,
          size,
        );
        u.done.set(true);
      }),
    );
    const ring = floats(u.allocate(() => f64(partitions).mul(size).mul(4)));
    const latest = convolver.allocate();
    // `slot` is the latest frame's place in the ring. The first frame overwrites the ring, which needs no clearing.
    const [slot, frameCount] = [u.state(i32), u.state(i32)];
    u.costs(30 * u.blockSize);

    /** Adds the latest frame's share of some partitions. Without its response, the unit gives silence. */
    const spread = (first: Int, end: Int) => {
      const buffer = findBuffer(u.frame, number);
      lockBuffer(buffer, 'read', () =>
        range(first, end, 1, (partition) => {
          const sum = ring.from(slot.add(partition).rem(partitions).mul(size)).address;
          const adds = i32(frameCount.gt(1).and(partition.lt(partitions.sub(1))));
          when(
            buffer.samples.eq(samples),
            () =>
              multiplySpectra(
                sum,
                latest.address,
                floats(buffer.data).from(partition.mul(size)).address,
                size,
                adds,
              ),
            () => zeroBytes(sum, size.shl(2)),
          );
        }),
      );
    };
    const respond = (spectrum: Floats) => {
      copyBytes(latest.address, spectrum.address, size.shl(2));
      slot.set(slot.add(1).rem(partitions));
      frameCount.set(frameCount.add(1).min(2));
      spread(i32(0), i32(1));
      const due = ring.from(slot.mul(size));
      convolver.transformBack(due);
      return [due];
    };
    const between = (chunk: Int, chunks: Int) => {
      const reach = (done: Int) => i32(f64(partitions.sub(1)).mul(done).div(chunks.sub(1))).add(1);
      when(frameCount.gt(0), () => spread(reach(chunk.sub(1)), reach(chunk)));
    };
    u.locksBuffers('read', false);
    return u.either(partitions.gt(0), () => convolver.process([input], respond, { between }));
  },
);
