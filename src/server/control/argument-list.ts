import type { Argument } from '../osc/decode.js';
import { UserError } from '../user-error.js';

/** The arguments of a command that the control thread carries out, with scsynth's coercions and defaults. */
export class ArgumentList {
  #next = 0;

  constructor(readonly list: readonly Argument[]) {}

  get nextType(): Argument['type'] | undefined {
    return this.list[this.#next]?.type;
  }

  float(fallback = 0): number {
    const argument: Argument | undefined = this.list[this.#next++];
    return argument?.type === 'i' || argument?.type === 'f' ? argument.value : fallback;
  }

  int(fallback = 0): number {
    return this.float(fallback) | 0;
  }

  /** Without a fallback the text is required, and `what` names it in the failure. */
  string(what: string, fallback?: string): string {
    const argument: Argument | undefined = this.list[this.#next++];
    if (argument?.type === 's') return argument.value;
    if (fallback === undefined) throw new UserError(`wrong argument type: ${what} must be a string`);
    return fallback;
  }

  /** Anything else counts as no blob: sclang sends the integer 0 for nil. */
  blob(): Buffer | undefined {
    const argument: Argument | undefined = this.list[this.#next++];
    return argument?.type === 'b' && argument.value.length > 0 ? argument.value : undefined;
  }

  /** All that remain, in single precision. */
  floats(): number[] {
    return this.list.slice(this.#next).map(() => Math.fround(this.float()));
  }
}
