import { type Float, f32, i32, select, switchOn, ugen, variable } from '../kit.js';

/** Up to so many choices, comparing with each costs less than a search. */
const FEW = 4;

/** One of several inputs. `which` is truncated and clipped; beyond the integers, or NaN, it means the first. */
export const Select = ugen('Select', { rates: 'ar kr', inputs: ['which'] }, (u, { which }) => {
  const choices: readonly Float[] = u.rest;
  if (choices.length === 0) throw new Error('it has nothing to select from');
  const position = () => select(which.lt(2 ** 31), which, 0);

  if (choices.length <= FEW || (which.isAudio && u.length > 1))
    return u.samples(() => {
      const place = position();
      return choices.reduce((chosen, choice, i) => select(place.ge(i), choice, chosen));
    });

  const index = i32(position().clip(0, choices.length - 1));
  if (u.length === 1) {
    const chosen = variable(f32);
    switchOn(
      index,
      choices.map((choice) => () => chosen.set(choice)),
    );
    return chosen.get();
  }
  const output = u.newSignal();
  const copy = (choice: Float) => () =>
    u.samples(() => output.samples.at(u.index).set(choice), { independent: 'always' });
  switchOn(index, choices.map(copy));
  return output;
});
