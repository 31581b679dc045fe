import { type Input, type Int, type Unit, floats } from '../kit.js';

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
