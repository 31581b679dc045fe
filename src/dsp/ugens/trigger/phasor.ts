/** Ramps that a trigger resets. Their position is a double, so that they stay true over hours. */
import { Trigger, betweenTriggers, bool, f64, ugen, when, wrap } from '../kit.js';
import { crossing } from './timer.js';

/** Rises by `rate` each second. */
export const Sweep = ugen('Sweep', { rates: 'ar kr', inputs: ['trig', 'rate'] }, (u, { trig, rate }) => {
  const [trigger, level] = [new Trigger(u, trig, trig), u.state(f64)];
  const slope = () => f64(rate).mul(1 / u.sampleRate);
  u.startWith(() => 0);
  return betweenTriggers(u, [trigger], {
    step() {
      const before = trigger.previous.get();
      level.set(level.add(slope()));
      // After a trigger that is not audio, scsynth takes the sample's step as well.
      when(trigger.fires(), () =>
        level.set(slope().mul(f64(crossing(before, trig)).add(trig.isAudio ? 0 : 1))),
      );
      return level;
    },
    mayCoast: () => bool(!rate.isAudio),
    coast() {
      const [from, by] = [level.get(), slope()];
      level.set(from.add(by.mul(u.length)));
      return u.samples(() => from.add(by.mul(u.index.add(1))));
    },
  });
});

/** Rises by `rate` each sample, and wraps between `start` and `end`. */
export const Phasor = ugen(
  'Phasor',
  { rates: 'ar kr', inputs: ['trig', 'rate', 'start', 'end', 'resetPosition'] },
  (u, { trig, rate, start, end, resetPosition }) => {
    const [trigger, level] = [new Trigger(u, trig, trig), u.state(f64, start)];
    const [low, high, restart, firstRate] = [start, end, resetPosition, rate].map((input) => f64(input));
    const inRange = (position = level.get()) => position.ge(low).and(position.lt(high));
    const keepInRange = () => when(inRange().not(), () => level.set(wrap(level, low, high)));
    // With a slower trigger, scsynth reads the rate once a block, resets exactly, and wraps before it puts out.
    const blockwise = u.rate === 'audio' && !trig.isAudio;
    const speed = blockwise ? firstRate : rate;
    u.startWith(() => start);
    return betweenTriggers(u, [trigger], {
      step() {
        const before = trigger.previous.get();
        when(trigger.fires(), () =>
          level.set(blockwise ? restart : restart.add(f64(speed).mul(crossing(before, trig).add(1)))),
        );
        if (blockwise) keepInRange();
        const output = level.get();
        level.set(output.add(speed));
        if (!blockwise) keepInRange();
        return output;
      },
      mayCoast: () =>
        inRange()
          .and(inRange(level.add(firstRate.mul(u.length))))
          .and(blockwise || !rate.isAudio),
      coast() {
        const from = level.get();
        level.set(from.add(firstRate.mul(u.length)));
        return u.samples(() => from.add(firstRate.mul(u.index)));
      },
    });
  },
);
