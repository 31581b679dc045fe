/** Reads SynthDef files of versions 1 and 2, and checks that every count and reference in them holds. */
import { LIMITS, type Limit, beyond } from '../limits.js';

export class SynthDefError extends Error {}

export const RATES = ['scalar', 'control', 'audio', 'demand'] as const;
export type Rate = (typeof RATES)[number];

/** A constant, or an output of an earlier unit. */
export type InputSpec = { readonly constant: number } | { readonly unit: number; readonly output: number };

export interface UnitSpec {
  readonly name: string;
  readonly rate: Rate;
  /** The operator of an operator UGen, or the first control of a control UGen. */
  readonly special: number;
  readonly inputs: readonly InputSpec[];
  readonly outputs: number;
}

export interface SynthDef {
  readonly name: string;
  /** The controls' default values. */
  readonly controls: readonly number[];
  readonly controlNames: readonly { readonly name: string; readonly index: number }[];
  readonly units: readonly UnitSpec[];
  readonly variants: readonly { readonly name: string; readonly controls: readonly number[] }[];
}

class Reader {
  readonly #view: DataView;
  #at = 0;
  #version = 0;
  #subject = 'SynthDef file';
  /** The inputs and outputs of the present def's units so far. */
  #connections = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  file(): SynthDef[] {
    if (this.bytes.length < 4 || this.#text(4) !== 'SCgf') this.#fail('it does not start with "SCgf"');
    this.#version = this.#view.getInt32(this.#skip(4));
    if (this.#version !== 1 && this.#version !== 2) {
      this.#fail(`it is of version ${this.#version}, and only versions 1 and 2 can be read`);
    }
    return this.#list('defs', this.#short(), () => this.#def());
  }

  #def(): SynthDef {
    const name = this.#name();
    this.#subject = `SynthDef ${JSON.stringify(name)}`;
    this.#connections = 0;
    const constants = this.#list('constants', this.#count(), () => this.#float(), LIMITS.defConnections);
    const controls = this.#list('controls', this.#count(), () => this.#float(), LIMITS.defControls);
    const readName = () => this.#controlName(controls.length);
    const controlNames = this.#list('control names', this.#count(), readName, LIMITS.defControls);
    const units: UnitSpec[] = [];
    this.#list('units', this.#count(), () => units.push(this.#unit(constants, units)), LIMITS.defUnits);
    // Some writers end the file without a count of variants.
    const variants = this.#list('variants', this.#at < this.bytes.length ? this.#short() : 0, () => ({
      name: this.#name(),
      controls: controls.map(() => this.#float()),
    }));
    if (variants.some((variant) => variant.name === name)) this.#fail('a variant has the name of the def');
    return { name, controls, controlNames, units, variants };
  }

  #controlName(controls: number): SynthDef['controlNames'][number] {
    const [name, index] = [this.#name(), this.#count()];
    // An empty array control is named too, one past the end.
    if (index < 0 || index > controls)
      this.#fail(`control ${JSON.stringify(name)} is number ${index} of ${controls}`);
    return { name, index };
  }

  #unit(constants: readonly number[], earlier: readonly UnitSpec[]): UnitSpec {
    const name = this.#name();
    const fail = (cause: string) => this.#fail(`unit ${earlier.length} (${JSON.stringify(name)}) ${cause}`);
    const readRate = () => {
      const rate = this.bytes[this.#skip(1)];
      return RATES[rate] ?? fail(`has the unknown rate ${rate}`);
    };
    const rate = readRate();
    const [inputCount, outputs, special] = [this.#count(), this.#count(), this.#short()];
    this.#connections += Math.max(inputCount, 0) + Math.max(outputs, 0);
    if (this.#connections > LIMITS.defConnections.most)
      fail(`has ${inputCount} inputs and ${outputs} outputs; ${beyond(LIMITS.defConnections)}`);
    const inputs = this.#list('inputs', inputCount, (): InputSpec => {
      const [unit, output] = [this.#count(), this.#count()];
      if (unit === -1)
        return { constant: constants[output] ?? fail(`reads constant ${output} of ${constants.length}`) };
      const source = earlier[unit] ?? fail(`reads unit ${unit}, which does not come before it`);
      if (output < 0 || output >= source.outputs)
        fail(`reads output ${output} of unit ${unit}, which has ${source.outputs}`);
      return { unit, output };
    });
    this.#list('outputs', outputs, readRate);
    return { name, rate, special, inputs, outputs };
  }

  #list<T>(what: string, count: number, read: () => T, limit?: Limit): T[] {
    const left = this.bytes.length - this.#at;
    if (count < 0 || count > left) this.#fail(`it claims ${count} ${what}, with ${left} bytes left`);
    if (limit && count > limit.most) this.#fail(`it has ${count} ${what}; ${beyond(limit)}`);
    return Array.from({ length: count }, read);
  }

  #count(): number {
    return this.#version === 1 ? this.#short() : this.#view.getInt32(this.#skip(4));
  }

  #short(): number {
    return this.#view.getInt16(this.#skip(2));
  }

  #float(): number {
    return this.#view.getFloat32(this.#skip(4));
  }

  /** A zero ends a name early, since no OSC string can hold one. */
  #name(): string {
    return this.#text(this.bytes[this.#skip(1)]).split('\0', 1)[0];
  }

  #text(length: number): string {
    return Buffer.from(this.bytes.subarray(this.#skip(length), this.#at)).toString();
  }

  /** Returns where the skipped bytes start. */
  #skip(count: number): number {
    if (this.#at + count > this.bytes.length) this.#fail(`it is cut short at byte ${this.bytes.length}`);
    this.#at += count;
    return this.#at - count;
  }

  #fail(cause: string): never {
    throw new SynthDefError(`${this.#subject}: ${cause}`);
  }
}

export function readSynthDefs(bytes: Uint8Array): SynthDef[] {
  return new Reader(bytes).file();
}
