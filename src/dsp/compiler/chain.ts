/** What one turn of a loop asks of the processor, apart from the number of its instructions. */
import type { Block, Instr, Op } from '../../wasm/ir.js';
import { INDEX } from '../builder/marks.js';

export interface Chain {
  /** The cycles from its inputs to its outputs, roughly. */
  readonly latency: number;
  /** The constants, and the values of the block, that it computes with. Each takes a vector register. */
  readonly operands: ReadonlySet<Instr | number>;
}

const CYCLES: Partial<Record<Op, number>> = { call: 40, div: 10, sqrt: 14, load: 0, marked: 0, get: 0 };

const cyclesOf = ({ op, type }: Instr) => CYCLES[op] ?? (type === 'i32' ? 1 : 3);

/** Integers are mostly addresses, which lie in other registers. */
const takesVectors = ({ op, type }: Instr) =>
  op === 'advance' || (type !== 'i32' && op !== 'load' && op !== 'store');

export function chainOf(block: Block): Chain {
  const [ready, operands] = [new Map<Instr, number>(), new Set<Instr | number>()];
  let latency = 0;
  for (const it of block) {
    let start = 0;
    for (const arg of it.args) {
      const time = ready.get(arg);
      if (time !== undefined) start = Math.max(start, time);
      else if (takesVectors(it) && arg !== INDEX) operands.add(arg.op === 'const' ? arg.imm : arg);
    }
    ready.set(it, start + cyclesOf(it));
    latency = Math.max(latency, start);
  }
  return { latency, operands };
}
