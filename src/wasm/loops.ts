/** Writes one loop body in any of three shapes, and tells which of them a body allows. */
import { range } from './control.js';
import {
  type Block,
  type Instr,
  SPREADING,
  type Variable,
  capturesOf,
  constant,
  hasEffect,
  instr,
  instructionCount,
  walk,
  withoutDeadCode,
} from './ir.js';
import { LANES } from './lanes.js';
import { variable } from './places.js';
import { declare, fromLanes, laneOf, read, record } from './recorder.js';
import { Rewriter } from './rewriter.js';
import { Stepper } from './stepper.js';
import { Int, type IntLike, f32, i32 } from './values.js';
import { Widener } from './widener.js';

/** One turn at a time; four consecutive turns per vector; or the same turn of four separate loops per vector. */
export type LoopShape = 'scalar' | 'samples' | 'voices';

export interface LoopBody {
  /** The placeholder that stands for the number of the turn. */
  readonly index: Instr;
  readonly block: Block;
  /** So many instructions at its start only fetch what no turn changes. */
  readonly head?: number;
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

/** A loop's body is written several times in a row while all copies together stay within so many instructions. */
const UNROLLED_SIZE = 120;
const MOST_COPIES = 4;
const EXACT_IN_SINGLES = 2 ** 24;

function copiesOf(block: Block, turns: number): number {
  const size = instructionCount(block);
  let copies = 1;
  while (copies < MOST_COPIES && turns % (2 * copies) === 0 && 2 * copies * size <= UNROLLED_SIZE)
    copies *= 2;
  return copies;
}

const laneMultiples = (stride: number) => new Int(fromLanes((lane) => constant('i32', lane * stride)));

/** What the body advances a counter by, if that is the same in every turn. */
function steadyStepOf(counter: Variable, block: Block, captured: Set<Instr>): Instr | undefined {
  const step = block.find((it) => it.op === 'advance' && it.variable === counter)?.args[0];
  return step && (step.op === 'const' || captured.has(step)) ? step : undefined;
}

/** Gives the stepper what the body captures. Variables live in registers until the result puts them back. */
function capture(stepper: Stepper, body: LoopBody, shape: LoopShape, around: Surroundings): () => void {
  const { values, variables, changed } = capturesOf(body.block);
  for (const value of values) {
    if (value === body.index) continue;
    stepper.captured.add(value);
    if (shape === 'voices' && value === around.spaced?.address) {
      const { first, stride } = around.spaced;
      stepper.values.set(value, laneMultiples(stride).add(new Int(first)).instr);
      stepper.progressions.set(value, { first, stride, pace: 0 });
    } else stepper.values.set(value, around.value(value));
  }
  const locals = [...variables].map((original) => {
    const step = shape === 'samples' ? steadyStepOf(original, body.block, stepper.captured) : undefined;
    const first = around.read(original);
    const initial =
      step && stepper instanceof Widener ? stepper.stagger(original, first, stepper.value(step)) : first;
    const copy = declare(initial, initial.wide || (shape !== 'scalar' && changed.has(original)));
    stepper.variables.set(original, copy);
    return { original, copy };
  });
  return () => {
    for (const { original, copy } of locals) {
      if (changed.has(original))
        around.write(original, shape === 'samples' ? laneOf(read(copy), 0) : read(copy));
    }
  };
}

function writeTurns(body: LoopBody, shape: LoopShape, from: Int, to: Int, around: Surroundings): void {
  const stepper = shape === 'scalar' ? new Stepper() : new Widener(shape === 'samples');
  const putBack = capture(stepper, body, shape, around);
  const [stride, width] = shape === 'samples' ? [1, LANES] : [0, 1];
  const span = to.sub(from).constant;
  const copies = span === undefined ? 1 : copiesOf(body.block, span / width);
  // Counting in every form that the body may want costs less than converting. V8 drops those that it does not.
  const counter = variable(i32, stride ? laneMultiples(stride).add(from) : from);
  const floatCounter =
    (to.constant ?? Infinity) <= EXACT_IN_SINGLES ? variable(f32, f32(counter)) : undefined;
  const split = shape === 'samples' ? (body.head ?? 0) : 0;
  const [head, tail] = [body.block.slice(0, split), body.block.slice(split)];
  const writeCopies = (first: Int) => {
    stepper.progressions.set(body.index, { first: first.instr, stride, pace: 1 });
    const turnTo = (copy: number) => {
      stepper.ahead = copy * width;
      stepper.values.set(body.index, (stride ? counter : first.add(stepper.ahead)).instr);
      stepper.index = { original: body.index, asFloat: floatCounter?.instr };
    };
    // With all their inputs at hand, V8 interleaves the copies, so that none waits out its chain alone.
    const fetched = Array.from({ length: copies }, (_, copy) => {
      turnTo(copy);
      stepper.block(head);
      return head.map((it) => stepper.value(it));
    });
    fetched.forEach((inputs, copy) => {
      turnTo(copy);
      head.forEach((it, i) => stepper.values.set(it, inputs[i]));
      stepper.block(tail);
      if (stride) counter.set(counter.add(width));
      floatCounter?.set(floatCounter.add(width));
    });
  };
  if (span === copies * width) writeCopies(from);
  else range(from, to, copies * width, writeCopies);
  putBack();
}

export function writeLoop(body: LoopBody, shape: LoopShape, count: Int, around: Surroundings): void {
  const whole = shape === 'samples' ? count.and(-LANES) : count;
  if (whole.constant !== 0) writeTurns(body, shape, i32(0), whole, around);
  if (shape === 'samples' && count.and(LANES - 1).constant !== 0)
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
