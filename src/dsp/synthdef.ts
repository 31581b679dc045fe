/** Reads SynthDef files of versions 1 and 2, and checks that every count and reference in them holds. */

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

export const MOST_UNITS = 32768;
export const MOST_CONTROLS = 65536;

class Reader {
  readonly #view: DataView;
  #at = 0;
  #version = 0;
  #subject = 'SynthDef file';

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
    const constants = this.#list('constants', this.#count(), () => this.#float());
    const controls = this.#list('controls', this.#count(), () => this.#float(), MOST_CONTROLS);
    const controlNames = this.#list('control names', this.#count(), () => {
      const named = { name: this.#name(), index: this.#count() };
      // An empty array control is named too, one past the end.
      if (named.index < 0 || named.index > controls.length) {
        this.#fail(`control ${JSON.stringify(named.name)} is number ${named.index} of ${controls.length}`);
      }
      return named;
    });
    const units: UnitSpec[] = [];
    this.#list('units', this.#count(), () => units.push(this.#unit(constants, units)), MOST_UNITS);
    // Some writers end the file without a count of variants.
    const variants = this.#list('variants', this.#at < this.bytes.length ? this.#short() : 0, () => ({
      name: this.#name(),
      controls: controls.map(() => this.#float()),
    }));
    return { name, controls, controlNames, units, variants };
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

  #list<T>(what: string, count: number, read: () => T, most = Infinity): T[] {
    const left = this.bytes.length - this.#at;
    if (count < 0 || count > left) this.#fail(`it claims ${count} ${what}, with ${left} bytes left`);
    if (count > most) this.#fail(`it has ${count} ${what}; the limit on ${what} per def is ${most}`);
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

  #name(): string {
    return this.#text(this.bytes[this.#skip(1)]);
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
