import type { Instr } from './ir.js';

/**
 * A map from values to values that keeps each entry in its key, which is several times quicker than hashing.
 * A key has room for one entry: when another map takes that, the first one keeps its own in the usual way.
 */
export class InstrMap {
  #displaced: Map<Instr, Instr | undefined> | undefined;

  get(key: Instr): Instr | undefined {
    return key.mapper === this ? key.mapped : this.#displaced?.get(key);
  }

  set(key: Instr, value: Instr): void {
    const other = key.mapper as InstrMap | undefined;
    if (other !== undefined && other !== this) (other.#displaced ??= new Map()).set(key, key.mapped);
    key.mapper = this;
    key.mapped = value;
  }
}
