/** A synth's controls, as set by commands or mapped to buses. */
import { Mapping } from '../../../memory/records.js';
import { CONTROLS } from '../../builder/marks.js';
import { NOWHERE } from '../../builder/recording.js';
import { Fetched } from '../../builder/signal.js';

import { controlsOf, settingOf } from '../../runtime/controls.js';
import {
  type Float,
  Int,
  type Unit,
  bool,
  f32,
  floats,
  i32,
  repeatInVectors,
  select,
  ugen,
  when,
} from '../kit.js';
import { lagged, readFeedback } from './in.js';

/** Makes an output of each of the unit's controls, given its number and its place among them. */
function eachControl(u: Unit, output: (index: number, place: number) => Float): Float[] {
  const [first, count, all] = [u.special, u.outputCount, u.def.controls.length];
  if (first < 0 || first + count > all)
    throw new Error(`it puts out ${count} controls from number ${first}, of ${all}`);
  return Array.from({ length: count }, (_, place) => output(first + place, place));
}

const valueOf = (u: Unit, index: number) => controlsOf(u.synth).at(index);
const settled = (index: number) => floats(new Int(CONTROLS)).at(index);

export const Control = ugen('Control', { rates: 'kr ir', inputs: [] }, (u) =>
  eachControl(u, (index) => new Fetched(() => settled(index).instr)),
);

export const LagControl = ugen('LagControl', { rates: 'kr', inputs: [] }, (u) => {
  if (u.rest.length < u.outputCount)
    throw new Error(`it has ${u.rest.length} lags for ${u.outputCount} controls`);
  u.settles();
  return eachControl(u, (index, place) => lagged(u, settled(index).get(), u.rest[place]));
});

/** A value that is set lasts for one block. A mapped one follows its bus, as with Control. */
export const TrigControl = ugen('TrigControl', { rates: 'kr', inputs: [] }, (u) =>
  eachControl(u, (index) => {
    if (u.starting) return f32(0);
    const output = valueOf(u, index).get();
    valueOf(u, index).set(0);
    settingOf(u.frame, index).value.set(0);
    return output;
  }),
);

/** A set value jumps, a control bus is interpolated, and an audio bus is read as InFeedback does. */
export const AudioControl = ugen('AudioControl', { rates: 'ar', inputs: [] }, (u) => {
  // The planner knows of mappings.
  u.uses('audioBuses', 'read', NOWHERE);
  const [heard, firstBus] = [u.state(bool), u.state(i32)];
  return eachControl(u, (index, place) => {
    const { mapping, bus } = settingOf(u.frame, index);
    if (place === 0) {
      when(bus.ne(firstBus), () => heard.set(false));
      firstBus.set(bus);
    }
    const [output, reached] = [u.newSignal(), u.state(f32)];
    const interpolate = () => {
      const [follows, to] = [mapping.eq(Mapping.controlBus), valueOf(u, index).get()];
      const from = select(follows, reached, to);
      const slope = select(follows, to.sub(from).mul(1 / u.blockSize), 0);
      repeatInVectors(u.length, (i) => output.samples.at(i).set(from.add(slope.mul(i))));
      when(follows, () => reached.set(from.add(slope.mul(u.length))));
    };
    when(
      mapping.eq(Mapping.audioBus),
      () => readFeedback(u, bus, output.samples.address, heard),
      interpolate,
    );
    return output;
  });
});
