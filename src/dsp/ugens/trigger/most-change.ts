/** Passes whichever of two inputs changed more, or less. On a tie it keeps its last choice. */
import { type Bool, type Float, bool, f32, select, ugen } from '../kit.js';

function byChange(name: string, startsWithB: boolean, beats: (change: Float, other: Float) => Bool) {
  return ugen(name, { rates: 'ar kr', inputs: ['a', 'b'] }, (u, { a, b }) => {
    const [lastA, lastB, takesB] = [u.state(f32), u.state(f32), u.state(bool, startsWithB)];
    return u.samples(() => {
      const [changeA, changeB] = [a.sub(lastA).abs(), b.sub(lastB).abs()];
      takesB.set(beats(changeB, changeA).or(takesB.and(beats(changeA, changeB).not())));
      lastA.set(a);
      lastB.set(b);
      return select(takesB, b, a);
    });
  });
}

export const MostChange = byChange('MostChange', true, (change, other) => change.gt(other));
export const LeastChange = byChange('LeastChange', false, (change, other) => change.lt(other));
