/** Writes one loop body in any of three shapes, and tells which of them a body allows. */
import { range } from './control.js';
import {
  type Block,
  type Instr,
  SPREADING,
  WIDTH,
  capturesOf,
  hasEffect,
  instr,
  walk,
  withoutDeadCode,
} from './ir.js';
import { declare, laneOf, read, record } from './recorder.js';
import { Rewriter } from './rewriter.js';
import { Int, type IntLike, i32 } from './values.js';
import { Widener } from './widener.js';

/** One turn at a time; four consecutive turns per vector; or the same turn of four separate loops per vector. */
export type LoopShape = 'scalar' | 'samples' | 'voices';

export interface LoopBody {
  /** The placeholder that stands for the number of the turn. */
  readonly index: Instr;
  readonly block: Block;
}

export interface Freedom {
  readonly samples: boolean;
  readonly voices: boolean;
}

/** `independent` vouches that no turn reads memory that one of the three before it wrote. */
export function freedomOf(block: Block, independent: boolean): Freedom {
  const { changed } = capturesOf(block);
  let [straight, stores, recurs] = [true, false, false];
  const advanced = new Set<unknown>();
  const inspect = (it: Instr, conditional: boolean) => {
    if (it.wide || (conditional && (it.op === 'load' || it.op === 'store'))) straight = false;
    else if (it.op === 'store') stores = true;
    else if (it.variable) {
      const spreads = SPREADING.has(it.op) && !conditional && !advanced.has(it.variable);
      if (changed.has(it.variable) && !spreads) recurs = true;
      advanced.add(it.variable);
    } else if (hasEffect(it) && it.op !== 'if' && it.op !== 'marked') straight = false;
  };
  for (const it of block) {
    inspect(it, false);
    for (const inner of it.blocks) walk(inner, (nested) => inspect(nested, true));
  }
  return { samples: straight && !recurs && (independent || !stores), voices: straight && !stores };
}

/** The code around a loop, which supplies what the body captures. */
export type Surroundings = Pick<Rewriter, 'value' | 'read' | 'write'> & {
  /** For the voices shape: an address that lies a fixed number of bytes further on for each voice. */
  readonly spaced?: { readonly address: Instr; readonly first: Instr; readonly stride: number };
};

function writeTurns(body: LoopBody, shape: LoopShape, from: Int, to: Int, around: Surroundings): void {
  const rewriter = shape === 'scalar' ? new Rewriter() : new Widener(shape === 'samples');
  const { values, variables, changed } = capturesOf(body.block);
  for (const value of values) {
    if (rewriter instanceof Widener && value === around.spaced?.address) {
      rewriter.spread(value, around.spaced.first, around.spaced.stride);
    } else if (value !== body.index) rewriter.values.set(value, around.value(value));
  }
  // Captured variables live in registers while the loop runs.
  const copies = [...variables].map((original) => {
    const initial = around.read(original);
    const copy = declare(initial, initial.wide || (shape !== 'scalar' && changed.has(original)));
    rewriter.variables.set(original, copy);
    return { original, copy };
  });
  range(from, to, shape === 'samples' ? WIDTH : 1, (index) => {
    if (rewriter instanceof Widener && shape === 'samples') rewriter.spread(body.index, index.instr, 1);
    else rewriter.values.set(body.index, index.instr);
    rewriter.block(body.block);
  });
  for (const { original, copy } of copies) {
    if (changed.has(original))
      around.write(original, shape === 'samples' ? laneOf(read(copy), 0) : read(copy));
  }
}

export function writeLoop(body: LoopBody, shape: LoopShape, count: Int, around: Surroundings): void {
  const whole = shape === 'samples' ? count.and(-WIDTH) : count;
  if (whole.constant !== 0) writeTurns(body, shape, i32(0), whole, around);
  if (shape === 'samples' && count.and(WIDTH - 1).constant !== 0)
    writeTurns(body, 'scalar', whole, count, around);
}

/**
 * Like `repeat`, four turns at a time if the body allows. The caller vouches that no turn reads
 * memory that one of the three before it wrote, and that no two turns write the same cell.
 */
export function repeatInVectors(count: IntLike, write: (index: Int) => void): void {
  const index = instr('placeholder', { type: 'i32' });
  const block = withoutDeadCode(record(() => write(new Int(index))));
  const shape = freedomOf(block, true).samples ? 'samples' : 'scalar';
  writeLoop({ index, block }, shape, i32(count), new Rewriter());
}
