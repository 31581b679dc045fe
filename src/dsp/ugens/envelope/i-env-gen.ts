/** Reads an Env at any time that its input asks for. The envelope is read once, when the synth starts. */
import {
  type Float,
  type Int,
  exp,
  f32,
  f64,
  i32,
  kernel,
  pow,
  repeat,
  returnIf,
  select,
  sin,
  struct,
  switchOn,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { countStages, inputTable } from './input-table.js';
import { LEAST_CURVATURE, Shape } from './segment.js';

const Header = struct({ offset: 'f32', firstLevel: 'f32', stageCount: 'f32', duration: 'f32' });
/** These follow the header. */
const Stage = struct({ duration: 'f32', shape: 'f32', curvature: 'f32', level: 'f32' });

function shapesBetween(
  from: Float,
  to: Float,
  curvature: Float,
  x: Float,
): Record<keyof typeof Shape, () => Float> {
  const along = (part: Float, start = from, end = to) => start.add(end.sub(start).mul(part));
  const quarterSine = (part: Float) => sin(part.mul(Math.PI / 2));
  return {
    step: () => to,
    linear: () => along(x),
    exponential: () => from.mul(pow(to.div(from), x)),
    sine: () => along(quarterSine(x).squared()),
    welch: () => select(from.lt(to), along(quarterSine(x)), along(quarterSine(x.subFrom(1)), to, from)),
    curve: () =>
      along(
        select(
          curvature.abs().lt(LEAST_CURVATURE),
          x,
          exp(f64(x).mul(curvature))
            .subFrom(1)
            .div(exp(f64(curvature)).subFrom(1)),
        ),
      ),
    squared: () => along(x, from.sqrt(), to.sqrt()).squared(),
    cubed: () => pow(along(x, pow(from, 1 / 3), pow(to, 1 / 3)), 3),
    // As in scsynth, where Env.at would stay at `from`.
    hold: () => to,
  };
}

/** (envelope, stages, index). */
const levelAt = kernel('envelopeLevelAt', [i32, i32, f32], f32, (envelope, stages, index) => {
  const header = view(Header, envelope);
  const count = i32(header.stageCount).clip(0, stages);
  const stageAt = (i: Int) => view(Stage, envelope.add(Header.bytes).add(i.mul(Stage.bytes)));
  const time = index.sub(header.offset).max(0);
  const [from, within, elapsed] = [variable(f32, header.firstLevel), variable(f32, time), variable(f32)];
  returnIf(time.le(0).and(time.lt(header.duration)), from);
  repeat(count, (i) => {
    const { duration, shape, curvature, level } = stageAt(i);
    elapsed.set(elapsed.add(duration));
    when(time.lt(elapsed).and(time.lt(header.duration)), () => {
      const result = variable(f32, from);
      const shapes = shapesBetween(from.get(), level.get(), curvature.get(), within.div(duration));
      switchOn(
        i32(shape),
        Object.values(shapes).map((of) => () => result.set(of())),
      );
      returnIf(true, result);
    });
    within.set(within.sub(duration));
    from.set(level);
  });
  return from;
});

export const IEnvGen = ugen('IEnvGen', { rates: 'ar kr', inputs: ['index'] }, (u, { index }) => {
  const stages = countStages(u, Header, Stage);
  const { address } = inputTable(u, u.rest);
  if (u.rate !== 'audio' || !index.isAudio) return u.memo([index], () => [levelAt(address, stages, index)]);
  u.costs(8 * u.length);
  return u.samples(() => levelAt(address, stages, index));
});
