import { Fetched } from '../../builder/signal.js';
import { controlsOf } from '../../runtime/controls.js';
import { type Unit, ugen } from '../kit.js';

/** The numbers of the controls that a control UGen puts out. */
export function controlIndices(u: Unit): number[] {
  const [first, count, all] = [u.special, u.outputCount, u.def.controls.length];
  if (first < 0 || first + count > all)
    throw new Error(`it puts out ${count} controls from number ${first}, of ${all}`);
  return Array.from({ length: count }, (_, i) => first + i);
}

export const Control = ugen('Control', { rates: 'kr ir', inputs: [] }, (u) =>
  controlIndices(u).map((index) => new Fetched(() => controlsOf(u.synth).at(index).instr)),
);
