/** Random numbers, drawn at each trigger. */
import {
  type Bool,
  type Input,
  Trigger,
  betweenTriggers,
  f32,
  random,
  select,
  ugen,
  variable,
  when,
} from '../kit.js';
import { type Distribution, exponential, uniform, whole } from './distributions.js';

/** Called once per block. The result is called once per sample. */
type Detector = (trigger: Trigger, trig: Input) => () => Bool;

const rises: Detector = (trigger) => () => trigger.fires();

/** A quirk of scsynth: each sample is compared with the last of the block before, so a long trigger fires often. */
const risenSinceLastBlock: Detector = (trigger, trig) => {
  const armed = trigger.previous.le(0);
  return () => {
    trigger.previous.set(trig);
    return armed.and(trig.gt(0));
  };
};

const triggered = (name: string, draw: Distribution, detect: Detector) =>
  ugen(name, { rates: 'ar kr', inputs: ['low', 'high', 'trig'] }, (u, { low, high, trig }) => {
    const value = u.state(f32, () => draw(random(u), low, high));
    u.startWith(() => value);
    // scsynth writes its first sample before it notes the trigger's.
    const trigger = new Trigger(u, trig, u.overwrites(trig) ? value : trig);
    const fires = detect(trigger, trig);
    // As in scsynth, the upper bound moves within a block only if the lower one does.
    const top = low.isAudio ? high : high.get();
    const step = () => {
      when(fires(), () => value.set(draw(random(u), low, top)));
      return value.get();
    };
    const coast = () => u.samples(() => value);
    return trig.isAudio ? betweenTriggers(u, [trigger], { step, coast }) : step();
  });

export const TRand = triggered('TRand', uniform, rises);
export const TExpRand = triggered('TExpRand', exponential, risenSinceLastBlock);
export const TIRand = triggered('TIRand', whole, risenSinceLastBlock);

/** Lets each trigger pass with a probability. */
export const CoinGate = ugen(
  'CoinGate',
  { rates: 'ar kr', inputs: ['probability', 'trig'] },
  (u, { probability, trig }) => {
    const [trigger, chance] = [new Trigger(u, trig, trig), probability.get()];
    u.startWith(() => 0);
    return betweenTriggers(u, [trigger], {
      step() {
        const passed = variable(f32);
        when(trigger.fires(), () => passed.set(select(random(u).unipolar().lt(chance), trig, 0)));
        return passed;
      },
      coast: () => u.samples(() => f32(0)),
    });
  },
);
