import { type Float, f64, i32, rising, select, ugen, when } from '../kit.js';
import { stepsIn } from '../../vocabulary/segment.js';

/** An attack and a release each pass to the next stage when their time is up. */
const Stage = { attack: 0, sustain: 1, release: 2, ending: 3, silent: 4 } as const;

/** A straight attack, a sustain while the gate is open, and a straight release. The attack always finishes. */
export const Linen = ugen(
  'Linen',
  { rates: 'kr', inputs: ['gate', 'attackTime', 'sustainLevel', 'releaseTime', 'doneAction'] },
  (u, { gate, attackTime, sustainLevel, releaseTime, doneAction }) => {
    const [level, slope, remaining] = [u.state(f64), u.state(f64), u.state(i32)];
    const stage = u.state(i32, () => select(gate.le(-1), i32(Stage.sustain), Stage.silent));
    const begin = (next: number, to: Float | number, seconds: Float) => {
      stage.set(next);
      remaining.set(stepsIn(f64(seconds).mul(u.sampleRate)));
      slope.set(level.subFrom(to).div(remaining));
    };
    when(rising(u, gate)(), () => {
      u.done.set(false);
      begin(Stage.attack, sustainLevel, attackTime);
    });
    const now = stage.get();
    const output = select(now.lt(Stage.ending), level, 0);
    when(remaining.gt(0), () => {
      level.set(level.add(slope));
      remaining.set(remaining.sub(1));
      stage.set(now.add(i32(remaining.eq(0))));
    });
    when(now.eq(Stage.sustain).and(gate.le(0)), () =>
      begin(Stage.release, 0, select(gate.le(-1), gate.subFrom(-1), releaseTime)),
    );
    when(now.eq(Stage.ending), () => {
      stage.set(Stage.silent);
      u.done.set(true);
      u.doneAction(doneAction);
    });
    return output;
  },
);
