/** DelTapWr and DelTapRd: one writer and many readers of a line in a mono buffer. */
import {
  type Float,
  type Floats,
  type Input,
  type Int,
  type Interpolation,
  type Unit,
  bool,
  cubic,
  f32,
  f64,
  floats,
  i32,
  linear,
  modInt,
  select,
  stepped,
  ugen,
  when,
  withBuffer,
  zeroBytes,
} from '../kit.js';

function withMonoBuffer(
  u: Unit,
  bufnum: Input,
  access: 'read' | 'write',
  use: (samples: Floats, size: Int) => Float,
): Float {
  return withBuffer(u, bufnum, access, ({ data, channels, samples }) => {
    const usable = data.ne(0).and(channels.eq(1));
    when(usable.not(), () => u.done.set(true));
    return u.either(usable, () => use(floats(data), samples.get()));
  });
}

/** Its output is no sound: it holds the bits of the integer position, for DelTapRd. */
export const DelTapWr = ugen(
  'DelTapWr',
  { rates: 'ar kr', inputs: ['bufnum', 'input'] },
  (u, { bufnum, input }) => {
    const [head, cleared] = [u.state(i32), u.state(bool)];
    return withMonoBuffer(u, bufnum, 'write', (samples, size) => {
      when(cleared.not(), () => zeroBytes(samples.address, size.mul(4)));
      cleared.set(true);
      const first = select(head.lt(size), head, 0);
      const end = first.add(u.length);
      head.set(end);
      when(end.gt(size), () => head.set(end.rem(size)));
      u.steadyWhen(end.le(size));
      return u.samples(
        () => {
          const position = u.steady ? first.add(u.index) : first.add(u.index).rem(size);
          samples.at(position).set(input);
          return position.asFloat();
        },
        { independent: 'whileSteady' },
      );
    });
  },
);

export const DelTapRd = ugen(
  'DelTapRd',
  { rates: 'ar kr', inputs: ['bufnum', 'phase', 'delayTime', 'interpolation'] },
  (u, { bufnum, phase, delayTime, interpolation }) => {
    const points =
      interpolation.constant === undefined ? u.state(i32, () => i32(interpolation)) : i32(interpolation);
    const wanted = () => delayTime.mul(u.sampleRate);
    const delay = u.state(f32, wanted);
    return withMonoBuffer(u, bufnum, 'read', (samples, size) => {
      const head = f64(phase.bits());
      const still = delay.eq(wanted()).and(!delayTime.isAudio);
      const slope = wanted()
        .sub(delay)
        .mul(1 / u.blockSize);
      // With a still delay, or a gliding cubic one, scsynth rounds the position towards zero, even where that extrapolates.
      const start = head.sub(delay);
      const fraction = f32(start.sub(start.trunc()));
      const first = modInt(i32(start), size);
      const unbroken = still.and(first.gt(0)).and(first.add(u.length + 2).le(size));

      const wrapped = (index: Int) => {
        const near = index.add(select(index.lt(0), size, select(index.ge(size), size.neg(), 0)));
        return samples.at(near.clip(0, size.sub(1)));
      };
      const reading = (interpolate: Interpolation) => () => {
        u.steadyWhen(unbroken);
        return u.samples(() => {
          if (u.steady)
            return interpolate((offset) => samples.at(first.sub(1).add(u.index), offset + 1), fraction);
          const position = head.add(u.index).sub(delayTime.isAudio ? wanted() : delay);
          if (!delayTime.isAudio) delay.set(delay.add(slope));
          const truncates = still.or(interpolate === cubic && !delayTime.isAudio);
          const rounded = select(
            truncates,
            select(still, start.trunc().add(u.index), position.trunc()),
            position.floor(),
          );
          const [whole, part] = [i32(rounded), f32(position.sub(rounded))];
          return interpolate((offset) => wrapped(whole.add(offset)), part);
        });
      };
      return u.either(points.eq(2), reading(linear), () =>
        u.either(points.eq(4), reading(cubic), reading(stepped)),
      );
    });
  },
);
