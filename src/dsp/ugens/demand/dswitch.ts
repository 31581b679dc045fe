/** Dswitch and Dswitch1: a stream of indices chooses among items. */
import { type Int, f32, i32, modInt, ugen, variable, when } from '../kit.js';
import { Items } from './items.js';
import { roundedInt, pullOrEnd } from './stream.js';

const DECLARATION = { rates: 'dr', inputs: ['index'] } as const;

/** One value from each chosen item. */
export const Dswitch1 = ugen('Dswitch1', DECLARATION, (u, { index }) => {
  const items = new Items(u, u.rest);
  u.stream({
    next: (position) => items.pull(modInt(roundedInt(pullOrEnd(index, position)), items.size), position),
    reset: () => u.inputs.forEach((input) => input.reset()),
  });
});

/** Each chosen item to its end, which for a number never comes. */
export const Dswitch = ugen('Dswitch', DECLARATION, (u, { index }) => {
  const items = new Items(u, u.rest);
  const firstChoice = () => modInt(roundedInt(index.pull()), items.size);
  const chosen = u.state(i32, firstChoice);
  const next = (position: Int) => {
    const value = variable(f32, items.pull(chosen, position));
    when(value.isNaN(), () => {
      const choice = modInt(roundedInt(pullOrEnd(index, position)), items.size);
      // scsynth resets the old item only now, so one that is chosen twice in a row ends the stream.
      value.set(items.pull(choice, position));
      items.reset(chosen);
      chosen.set(choice);
    });
    return value;
  };
  const reset = () => {
    u.inputs.forEach((input) => input.reset());
    chosen.set(firstChoice());
  };
  u.stream({ next, reset });
});
