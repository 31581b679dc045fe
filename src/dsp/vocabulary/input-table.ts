import { type Int, floats } from '../../wasm/index.js';
import type { Input } from '../builder/signal.js';
import type { Unit } from '../builder/unit.js';

export interface InputTable {
  readonly address: Int;
  /** Brings the inputs that can change up to date. */
  refresh(): void;
}

/** Inputs side by side in the synth, for a kernel to index. The fixed ones are written only at the start. */
export function inputTable(u: Unit, inputs: readonly Input[]): InputTable {
  const address = u.memory(4 * inputs.length);
  const write = (wanted: (input: Input) => boolean) =>
    inputs.forEach((input, i) => {
      if (wanted(input)) floats(address).at(i).set(input);
    });
  u.onStart(() => write((input) => input.constant !== 0));
  return { address, refresh: () => write((input) => !u.starting && !input.isFixed) };
}

/** How many whole stages follow the header in a unit's further inputs. */
export function countStages(u: Unit, header: { bytes: number }, stage: { bytes: number }): number {
  const bytes = 4 * u.rest.length - header.bytes;
  if (bytes < 0) throw new Error(`it has ${u.inputs.length} inputs, too few to hold an envelope`);
  return Math.floor(bytes / stage.bytes);
}
