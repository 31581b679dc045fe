import { type Instr, hasEffect } from './ir.js';
import { EACH_LANE } from './lanes.js';
import { laneOf, loadFrom } from './recorder.js';
import { Float } from './values.js';
import { transpose } from './vectors.js';

const FLOAT_BYTES = 4;

/** Up to four neighbouring floats that a block loads from one address. */
interface Row {
  readonly offset: number;
  columns?: Instr[];
}

/** Where each lane gathers neighbours, as an interpolation does, loads them as vectors and transposes those. */
export class RowLoader {
  readonly #rows = new Map<Instr, Row>();

  constructor(block: readonly Instr[]) {
    const loadsFrom = new Map<Instr, Instr[]>();
    const endRun = () => {
      for (const loads of loadsFrom.values()) if (loads.length > 1) this.#findRows(loads);
      loadsFrom.clear();
    };
    for (const it of block) {
      // A load must not move across anything that may store.
      if (hasEffect(it) && it.op !== 'set') endRun();
      else if (it.op === 'load' && it.type === 'f32')
        loadsFrom.set(it.args[0], [...(loadsFrom.get(it.args[0]) ?? []), it]);
    }
    endRun();
  }

  /** The widened `original`, if it is part of a row. */
  load(original: Instr, addresses: Instr): Instr | undefined {
    const row = this.#rows.get(original);
    if (!row || !addresses.wide) return undefined;
    row.columns ??= transpose(
      EACH_LANE.map((lane) => new Float(loadFrom('f32', laneOf(addresses, lane), row.offset, FLOAT_BYTES))),
    ).map((column) => column.instr);
    return row.columns[(original.imm - row.offset) / FLOAT_BYTES];
  }

  #findRows(loads: readonly Instr[]): void {
    const free = (offset: number) => loads.find((it) => it.imm === offset && !this.#rows.has(it));
    for (const { imm: offset } of [...loads].sort((a, b) => a.imm - b.imm)) {
      const members = EACH_LANE.flatMap((i) => free(offset + i * FLOAT_BYTES) ?? []);
      // A row of fewer than four reads past them, which the spare page at the memory's end allows.
      const row = { offset };
      if (members.length > 1 && members[0].imm === offset) for (const it of members) this.#rows.set(it, row);
    }
  }
}
