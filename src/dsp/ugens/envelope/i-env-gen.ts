/** Reads an Env at any time that its input asks for. The envelope is read once, when the synth starts. */
import {
  type Float,
  type Int,
  allLanes,
  breakIf,
  exp,
  exp2,
  f32,
  f64,
  floats,
  i32,
  log2,
  loopWhile,
  pow,
  procedure,
  quarterSine,
  repeat,
  repeatInVectors,
  select,
  struct,
  switchOn,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { countStages, inputTable } from '../../vocabulary/input-table.js';
import { LEAST_CURVATURE, Shape } from '../../vocabulary/segment.js';

const Header = struct({ offset: 'f32', firstLevel: 'f32', stageCount: 'f32', duration: 'f32' });
/** These follow the header. */
const Stage = struct({ duration: 'f32', shape: 'f32', curvature: 'f32', level: 'f32' });

/** The level at a fraction of a stage. */
type Curve = (x: Float) => Float;

/** In the order of their numbers. Each does first what holds for the whole stage. */
function curvesBetween(from: Float, to: Float, curvature: Float): Record<keyof typeof Shape, () => Curve> {
  const line = (start = from, end = to): Curve => {
    const span = end.sub(start);
    return (x) => start.add(span.mul(x));
  };
  const through =
    (inner: Curve, outer: Curve): Curve =>
    (x) =>
      outer(inner(x));
  return {
    step: () => () => to,
    linear: line,
    exponential: () => {
      const octaves = log2(f64(to.div(from)));
      return (x) => from.mul(select(x.eq(0), 1, exp2(octaves.mul(x))));
    },
    sine: () => through((x) => quarterSine(x).squared(), line()),
    welch: () =>
      through((x) => quarterSine(select(from.lt(to), x, x.subFrom(1))), line(from.min(to), from.max(to))),
    curve: () => {
      const [straight, whole] = [curvature.abs().lt(LEAST_CURVATURE), exp(f64(curvature)).subFrom(1)];
      return through((x) => select(straight, x, exp(f64(x).mul(curvature)).subFrom(1).div(whole)), line());
    },
    squared: () => through(line(from.sqrt(), to.sqrt()), (root) => root.squared()),
    cubed: () => through(line(pow(from, 1 / 3), pow(to, 1 / 3)), (root) => root.squared().mul(root)),
    // As in scsynth, where Env.at would stay at `from`.
    hold: () => () => to,
  };
}

/** The stage at a time, which lasts from `begins` until `ends`. Outside the envelope it is a step to the nearest level. */
function stageAt(envelope: Int, stages: Int, time: Float) {
  const header = view(Header, envelope);
  const [from, to] = [variable(f32, header.firstLevel), variable(f32, header.firstLevel)];
  const [begins, ends, duration, curvature] = [variable(f32), variable(f32), variable(f32), variable(f32)];
  const shape = variable(i32, Shape.step);
  when(time.gt(0).or(time.ge(header.duration)), () => {
    ends.set(Infinity);
    repeat(i32(header.stageCount).clip(0, stages), (i) => {
      const stage = view(Stage, envelope.add(Header.bytes).add(i.mul(Stage.bytes)));
      const end = begins.add(stage.duration).min(header.duration);
      const inside = time.lt(end);
      to.set(stage.level);
      when(inside, () => {
        ends.set(end);
        duration.set(stage.duration);
        shape.set(i32(stage.shape));
        curvature.set(stage.curvature);
      });
      breakIf(inside);
      begins.set(end);
      from.set(to);
    });
  });
  const curves = curvesBetween(from.get(), to.get(), curvature.get());
  return {
    begins: begins.get(),
    ends: ends.get(),
    duration: duration.get(),
    shape: shape.clip(0, Shape.hold),
    curves,
  };
}

/** (envelope, stages, indices, output, count): takes together each run of samples that lie within one stage. */
const readEnvelope = procedure(
  'readEnvelope',
  [i32, i32, i32, i32, i32],
  (envelope, stages, input, output, count) => {
    const offset = view(Header, envelope).offset.get();
    const timeOf = (index: Float) => index.sub(offset).max(0);
    const [indices, at] = [floats(input), variable(i32)];
    loopWhile(
      () => at.lt(count),
      () => {
        const first = at.get();
        const { begins, ends, duration, shape, curves } = stageAt(
          envelope,
          stages,
          timeOf(indices.at(first)),
        );
        const belongs = (time: Float) => select(ends.eq(0), time.eq(0), time.gt(begins).and(time.lt(ends)));
        const extend = (by: number, next: () => Float) =>
          loopWhile(
            () => at.add(by).le(count),
            () => {
              breakIf(allLanes(belongs(timeOf(next()))).not());
              at.set(at.add(by));
            },
          );
        at.set(first.add(1));
        extend(4, () => indices.vectorAt(at));
        extend(1, () => indices.at(at));
        const [run, levels] = [indices.from(first), floats(output).from(first)];
        const fill = (curve: Curve) =>
          repeatInVectors(at.sub(first), (i) =>
            levels.at(i).set(curve(timeOf(run.at(i)).sub(begins).div(duration))),
          );
        switchOn(
          shape,
          Object.values(curves).map((prepare) => () => fill(prepare())),
        );
      },
    );
  },
);

export const IEnvGen = ugen('IEnvGen', { rates: 'ar kr', inputs: ['index'] }, (u, { index }) => {
  const stages = countStages(u, Header, Stage);
  const { address } = inputTable(u, u.rest);
  if (u.rate === 'audio' && index.isAudio) {
    const output = u.newSignal();
    readEnvelope(address, stages, u.samplesOf(index).address, output.samples.address, u.length);
    u.costs(u.length);
    return output;
  }
  return u.memo([index], () => {
    const cell = u.arrayOf([index]);
    readEnvelope(address, stages, cell.address, cell.address, 1);
    return [cell.at(0)];
  });
});
