/**
 * One segment of an envelope. Every shape is a track that steps by `x * growth + increment`, seen
 * through a bend. The common shapes need no bend, so that their step is short enough to write in place.
 */
import {
  type Float,
  type FloatLike,
  type Int,
  broadcast,
  f32,
  f64,
  floats,
  i32,
  kernel,
  loopWhile,
  procedure,
  range,
  repeatInVectors,
  select,
  struct,
  switchOn,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { exp, pow } from '../math/index.js';
import { quarterSine } from './phase.js';

/** The numbers of sclang's `Env.shapeNames`. */
export const Shape = {
  step: 0,
  linear: 1,
  exponential: 2,
  sine: 3,
  welch: 4,
  curve: 5,
  squared: 6,
  cubed: 7,
  hold: 8,
} as const;

/** Below this curvature, a curve is a line. */
export const LEAST_CURVATURE = 0.001;

const Bend = { none: 0, squared: 1, cubed: 2, sine: 3, welch: 4 } as const;

const Fields = struct(
  {
    track: 'f64',
    growth: 'f64',
    increment: 'f64',
    /** Added to a track without a bend: the level that a curve tends to, or away from. */
    offset: 'f64',
    bend: 'i32',
    /** 0 until `strideSum` and the table of sums fit `growth`. */
    tabled: 'i32',
    /** `1 + growth + growth² ...` over one stride. */
    strideSum: 'f64',
    /** The lower level of a sine or Welch segment, and the distance to the upper. */
    base: 'f32',
    span: 'f32',
  },
  16,
);

/** So many samples are filled from one point of the track. */
const STRIDE = 16;
/** A track that grows or shrinks faster than this per sample would lose digits in single precision. */
const STEEPEST_STRIDED = 0.1;

/** At audio rate the fields are followed by a table: `1 + growth + growth² ...` to 0, 1, 2... terms. */
export const segmentBytes = (audio: boolean): number => Fields.bytes + (audio ? 4 * STRIDE : 0);

/** As in scsynth, a duration too long to count takes one sample. */
export const stepsIn = (samples: Float): Int => select(samples.lt(2 ** 31), i32(samples).max(1), 1);

/** By `Bend`, from 1 on. */
function bends(segment: Int): ((x: Float) => Float)[] {
  const { base, span } = view(Fields, segment);
  const [low, height] = [base.get(), span.get()];
  return [
    (x) => x.squared(),
    (x) => x.squared().mul(x).max(0),
    (x) => quarterSine(f32(x)).squared().mul(height).add(low),
    (x) => quarterSine(f32(x)).mul(height).add(low),
  ];
}

const bentLevel = kernel('bentLevel', [i32], f64, (segment) => {
  const { track, bend } = view(Fields, segment);
  const level = variable(f64);
  const cases = bends(segment).map((of) => () => level.set(of(track.get())));
  switchOn(bend.sub(1), cases);
  return level;
});

export function levelOf(segment: Int): Float {
  const { track, offset, bend } = view(Fields, segment);
  const level = variable(f64, track.add(offset));
  when(bend.ne(Bend.none), () => level.set(bentLevel(segment)));
  return level.get();
}

export function stepSegment(segment: Int): void {
  const { track, growth, increment } = view(Fields, segment);
  track.set(track.mul(growth).add(increment));
}

function setTrack(
  segment: Int,
  bend: number,
  from: FloatLike,
  growth: FloatLike,
  increment: FloatLike,
): void {
  const fields = view(Fields, segment);
  fields.bend.set(bend);
  fields.track.set(from);
  fields.growth.set(growth);
  fields.increment.set(increment);
  fields.offset.set(0);
  fields.tabled.set(0);
}

export function holdLevel(segment: Int, level: FloatLike): void {
  setTrack(segment, Bend.none, level, 1, 0);
}

/** A segment that ends on zero may overshoot by a rounding error, whose root would be NaN. */
const withoutOvershoot = (level: Float) => select(level.gt(-1e-9), level.max(0), level);

/** (segment, shape, curvature, from, to, steps). The shapes that do not move stay at `from`. */
export const beginSegment = procedure(
  'beginSegment',
  [i32, i32, f64, f64, f64, f64],
  (segment, shape, curvature, from, to, steps) => {
    const line = (bend: number, start: Float, end: Float) =>
      setTrack(segment, bend, start, 1, end.sub(start).div(steps));
    const is = (name: keyof typeof Shape, begin: () => void) => when(shape.eq(Shape[name]), begin);
    const arc = (bend: number) => () => {
      const { base, span } = view(Fields, segment);
      const start = f64(to.lt(from));
      base.set(from.min(to));
      span.set(to.sub(from).abs());
      line(bend, start, start.subFrom(1));
    };
    const rooted = (bend: number, root: (level: Float) => Float) => () => {
      const start = root(withoutOvershoot(from));
      // A level that has no root is put out once. Then, as in scsynth, a square is NaN and a cube 0.
      when(
        start.isNaN(),
        () => setTrack(segment, Bend.none, from, bend === Bend.squared ? NaN : 0, 0),
        () => line(bend, start, root(to)),
      );
    };
    const straight = () => line(Bend.none, from, to);
    const curved = () => {
      const reach = to.sub(from).div(exp(curvature).subFrom(1));
      setTrack(segment, Bend.none, reach.neg(), exp(curvature.div(steps)), 0);
      view(Fields, segment).offset.set(from.add(reach));
    };
    holdLevel(segment, from);
    is('linear', straight);
    is('curve', () => when(curvature.abs().lt(LEAST_CURVATURE), straight, curved));
    is('exponential', () => setTrack(segment, Bend.none, from, pow(to.div(from), steps.divInto(1)), 0));
    is('sine', arc(Bend.sine));
    is('welch', arc(Bend.welch));
    is(
      'squared',
      rooted(Bend.squared, (level) => level.sqrt()),
    );
    is(
      'cubed',
      rooted(Bend.cubed, (level) => pow(level, 1 / 3)),
    );
  },
);

const tabulate = procedure('tabulateSegment', [i32], (segment) => {
  const { growth, tabled, strideSum } = view(Fields, segment);
  const sum = variable(f64);
  range(0, STRIDE, 1, (i) => {
    floats(segment.add(Fields.bytes)).at(i).set(sum);
    sum.set(sum.mul(growth).add(1));
  });
  strideSum.set(sum);
  tabled.set(1);
});

const bendSamples = procedure('bendSamples', [i32, i32, i32], (segment, address, count) => {
  const samples = floats(address);
  const cases = bends(segment).map(
    (of) => () => repeatInVectors(count, (i) => samples.at(i).set(of(samples.at(i).get()))),
  );
  switchOn(view(Fields, segment).bend.sub(1), cases);
});

/** (segment, address, count): writes the next samples. The track stays in double precision. */
export const playSegment = procedure('playSegment', [i32, i32, i32], (segment, address, count) => {
  const fields = view(Fields, segment);
  const [growth, increment, offset] = [fields.growth.get(), fields.increment.get(), fields.offset.get()];
  const [track, at, end] = [variable(f64, fields.track), variable(i32, address), address.add(count.shl(2))];
  const gain = growth.sub(1);
  const gentle = gain.abs().lt(STEEPEST_STRIDED).and(track.abs().lt(Infinity));
  when(gentle.and(count.ge(STRIDE)), () => {
    when(fields.tabled.eq(0), () => tabulate(segment));
    const table = floats(segment.add(Fields.bytes));
    const sums = Array.from({ length: STRIDE / 4 }, (_, i) => table.vectorAt(4 * i).get());
    const strideSum = fields.strideSum.get();
    const strideGrowth = gain.mul(strideSum).add(1);
    const slope = variable(f64, track.mul(gain).add(increment));
    const last = end.sub(4 * STRIDE);
    loopWhile(
      () => at.le(last),
      () => {
        const [from, by] = [track.add(offset), slope].map((value) => broadcast(f32(value)));
        sums.forEach((sum, i) =>
          floats(at)
            .vectorAt(4 * i)
            .set(sum.mul(by).add(from)),
        );
        track.set(track.add(slope.mul(strideSum)));
        slope.set(slope.mul(strideGrowth));
        at.set(at.add(4 * STRIDE));
      },
    );
  });
  range(at, end, 4, (sample) => {
    floats(sample).at(0).set(track.add(offset));
    track.set(track.mul(growth).add(increment));
  });
  fields.track.set(track);
  when(fields.bend.ne(Bend.none), () => bendSamples(segment, address, count));
});
