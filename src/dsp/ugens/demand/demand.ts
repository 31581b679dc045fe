import { Trigger, betweenTriggers, f32, select, ugen, when } from '../kit.js';

/** At each trigger, the next value of each stream. One that has ended keeps its last. */
export const Demand = ugen('Demand', { rates: 'ar kr', inputs: ['trig', 'reset'] }, (u, inputs) => {
  const [trigger, reset] = [new Trigger(u, inputs.trig), new Trigger(u, inputs.reset)];
  const held = u.rest.map(() => u.state(f32));
  const values = () => held.map((value) => value.get());
  const pullAll = () =>
    u.rest.forEach((input, i) => {
      const value = input.pull(u.index.add(1));
      held[i].set(select(value.isNaN(), held[i], value));
      u.done.set(u.done.or(value.isNaN()));
    });
  u.startWith(() => 0);
  return betweenTriggers(u, [trigger, reset], {
    step() {
      when(reset.fires(), () => u.rest.forEach((input) => input.reset()));
      when(trigger.fires(), pullAll);
      return values();
    },
    coast() {
      const still = values();
      return u.samples(() => still);
    },
  });
});
