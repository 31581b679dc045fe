import {
  Shape,
  beginSegment,
  LEAST_CURVATURE,
  levelOf,
  playSegment,
  segmentBytes,
  stepSegment,
} from '../../vocabulary/segment.js';
import { Trigger, betweenTriggers, blockWithin, bool, f32, f64, i32, select, ugen, when } from '../kit.js';
import { parameter } from './stream.js';

const FOREVER = (2 - 2 ** -23) * 2 ** 127;

/** An envelope whose segments come from streams. */
export const DemandEnvGen = ugen(
  'DemandEnvGen',
  {
    rates: 'ar kr',
    inputs: [
      'level',
      'dur',
      'shape',
      'curve',
      'gate',
      'reset',
      'levelScale',
      'levelBias',
      'timeScale',
      'doneAction',
    ],
  },
  (u, { level, dur, shape, curve, gate, reset, ...controls }) => {
    const [levelScale, levelBias, timeScale, doneAction] = Object.values(controls).map((input) =>
      input.get(),
    );
    /** It is kept one step ahead of `current`. */
    const segment = u.memory(segmentBytes(u.rate === 'audio'));
    const current = u.state(f64, () => {
      const first = level.pull();
      return select(first.isNaN(), 0, first);
    });
    const goal = u.state(f64, () => current);
    /** The samples left of this segment, with their fraction. */
    const left = u.state(f32);
    const [running, released] = [u.state(bool, gate.gt(0)), u.state(bool)];
    const [form, curveAt] = [u.state(i32), parameter(u, curve)];
    const trigger = new Trigger(u, reset);
    // Only with an audio gate does scsynth follow its inputs through the block.
    const now = () => (gate.isAudio ? u.index.add(1) : i32(1));

    const restart = () => {
      [level, dur, shape, curve].forEach((input) => input.reset());
      const first = level.pull(now());
      current.set(select(reset.gt(1), first, current));
      released.set(false);
      running.set(true);
      left.set(0);
    };
    const nextSegment = () => {
      const seconds = dur.pull(now());
      released.set(seconds.isNaN());
      running.set(released.not());
      left.set(select(released, FOREVER, f64(seconds.mul(timeScale)).mul(u.sampleRate).add(left)));
      const [curvature, wanted, end] = [curveAt(now()), shape.pull(now()), level.pull(now())];
      form.set(select(wanted.isNaN(), form, i32(wanted)));
      const brief = left.le(1).or(seconds.mul(0.5).lt(1 / u.sampleRate));
      const flat = form.eq(Shape.curve).and(curvature.abs().lt(LEAST_CURVATURE));
      form.set(select(brief.or(flat), Shape.linear, form));
      const runOut = () => {
        form.set(Shape.step);
        released.set(true);
        left.set(0);
      };
      when(end.isNaN(), runOut, () => goal.set(f64(end).mul(levelScale).add(levelBias)));
      current.set(select(form.eq(Shape.step), goal, current));
      const steps = select(form.eq(Shape.curve), left.ceil(), left.max(1));
      beginSegment(segment, form, curvature, current, goal, steps);
      stepSegment(segment);
    };
    const finish = () => {
      running.set(false);
      released.set(false);
      u.doneAction(doneAction);
    };

    /** A gate between 0 and 1 makes this segment the last. */
    const heedRelease = () => released.set(released.or(gate.gt(0).and(gate.lt(1))));

    const step = () => {
      // A control-rate reset counts anew in each sample of its block.
      when(gate.isAudio ? trigger.fires() : resetting, restart);
      when(running.and(left.le(0)), () => when(released, finish, nextSegment));
      when(running, () => {
        current.set(levelOf(segment));
        stepSegment(segment);
        left.set(left.sub(1));
      });
      if (gate.isAudio) heedRelease();
      return f32(current);
    };
    const mayRelease = () => {
      if (!gate.isAudio) return bool(false);
      const samples = u.samplesOf(gate).address;
      return blockWithin(samples, 1, Infinity)
        .or(blockWithin(samples, -Infinity, 0))
        .not();
    };
    const resetting = gate.isAudio ? bool(false) : trigger.fires();
    const output = betweenTriggers(u, gate.isAudio ? [trigger] : [], {
      step,
      mayCoast: () =>
        running
          .not()
          .or(left.gt(u.length - 1))
          .and(resetting.or(mayRelease()).not()),
      coast() {
        const moving = () => {
          const signal = u.newSignal();
          playSegment(segment, signal.samples.address, u.length);
          left.set(left.sub(u.length));
          current.set(signal.samples.at(u.length - 1));
          return signal;
        };
        return u.either(running, moving, () => f32(current));
      },
    });
    if (!gate.isAudio) heedRelease();
    // A closed gate holds the level, from the next block on.
    running.set(gate.pull(u.length).gt(0));
    return output;
  },
);
