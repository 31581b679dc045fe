import { Float } from '../../wasm/index.js';
import type { Input } from './signal.js';
import type { Unit } from './unit.js';

/** One value, several, or none. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
export type Outputs = Float | readonly Float[] | void;

export type Inputs<Name extends string> = Readonly<Record<Name, Input>>;

export interface Declaration<Name extends string = string> {
  /** The methods that its class offers in sclang, from `ar kr ir dr`. */
  readonly rates: string;
  /** In the server's order. Any further inputs are `u.rest`. */
  readonly inputs: readonly Name[];
  /** Values for trailing inputs that a def may leave out. */
  readonly defaults?: Partial<Record<Name, number>>;
  /** The names of its operators, by special index. */
  readonly operators?: readonly (string | undefined)[];
  /** It seeds or chooses a shared random generator, so synths that hold it keep their order. */
  readonly ordered?: boolean;
  /** It reads the `Desktop` record, which is kept up to date only once a def needs it. */
  readonly readsDesktop?: boolean;
}

export class UGen {
  constructor(
    readonly name: string,
    readonly declaration: Declaration,
    readonly build: (u: Unit, inputs: Inputs<string>) => Outputs,
    /** Tells the versions of a plug-in's UGen apart. */
    readonly version = 0,
  ) {}
}

/** Defines a UGen. `build` runs at compile time and records one block's work: see docs/writing-ugens.md. */
export function ugen<const Name extends string>(
  name: string,
  declaration: Declaration<Name>,
  build: (u: Unit, inputs: Inputs<Name>) => Outputs,
): UGen {
  return new UGen(name, declaration, build);
}

export function listOf(outputs: Outputs): readonly Float[] {
  if (outputs instanceof Float) return [outputs];
  // A plug-in's types are not checked.
  if (outputs === undefined || Array.isArray(outputs)) return (outputs ?? []) as readonly Float[];
  throw new TypeError('a UGen or a step must return a Float, an array of them, or nothing');
}
