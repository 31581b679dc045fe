/** Records instructions into the block that is being written. Recording is synchronous, so one cursor serves. */
import { fold } from './fold.js';
import {
  type Block,
  type Callee,
  type Instr,
  type Op,
  type PureOp,
  type Type,
  type Variable,
  constant,
  create,
  instr,
  typeOf,
} from './ir.js';
import { LANES } from './lanes.js';

let cursor: Block | undefined;

export function currentBlock(): Block {
  if (!cursor) throw new Error('generated code can be written only inside a UGen or a kernel');
  return cursor;
}

export function recordInto<T>(block: Block, write: () => T): T {
  const outer = cursor;
  cursor = block;
  try {
    return write();
  } finally {
    cursor = outer;
  }
}

export function record(write: () => void): Block {
  const block: Block = [];
  recordInto(block, write);
  return block;
}

export function append(block: readonly Instr[]): void {
  block.forEach(put);
}

/** Stands for no limit. Infinity would be boxed anew at each instruction. */
const PLENTY = 2 ** 30 - 1;
/** How many more instructions may be recorded, and what to say beyond that. */
let [allowance, refusal] = [PLENTY, ''];

/** Runs `write`, and throws as soon as it has recorded more than `most` instructions. */
export function recordAtMost<T>(most: number, message: string, write: () => T): T {
  [allowance, refusal] = [most, message];
  try {
    return write();
  } finally {
    allowance = PLENTY;
  }
}

export function put(it: Instr): Instr {
  if (--allowance < 0) throw new RangeError(refusal);
  currentBlock().push(it);
  return it;
}

export const emit = (op: Op, fields: Partial<Instr>): Instr => put(instr(op, fields));

export function splat(value: Instr): Instr {
  return value.wide ? value : put(create('splat', value.type, true, [value]));
}

export function laneOf(value: Instr, lane: number): Instr {
  return value.wide ? put(create('lane', value.type, false, [value], lane)) : value;
}

export function fromLanes(lane: (index: number) => Instr): Instr {
  const args: Instr[] = [];
  for (let index = 0; index < LANES; index++) args.push(lane(index));
  return put(create('lanes', args[0].type, true, args));
}

/** Picks four 32-bit lanes: 0 to 3 from `a`, 4 to 7 from `b`. */
export function shuffleLanes(a: Instr, b: Instr, picks: readonly number[]): Instr {
  const imm = picks.reduce((digits, pick, lane) => digits | (pick << (3 * lane)), 0);
  return emit('shuffle', { type: a.type, wide: true, args: [splat(a), splat(b)], imm });
}

function anyWide(values: readonly Instr[]): boolean {
  for (let i = 0; i < values.length; i++) if (values[i].wide) return true;
  return false;
}

const SHIFTS: ReadonlySet<Op> = new Set(['shl', 'shr', 'shrUnsigned']);
const INTEGER_SCALAR_ONLY: ReadonlySet<Op> = new Set(['div', 'rem', 'clz', 'ctz']);

/** Records a pure operation. It is wide if any argument is, and folded where the result is known. */
export function operate(op: PureOp, type: Type, ...args: Instr[]): Instr {
  return operateOn(op, type, args);
}

/** Like `operate`. It takes the array over. */
export function operateOn(op: PureOp, type: Type, args: Instr[]): Instr {
  return (
    fold(op, type, args) ?? (anyWide(args) ? operateWide(op, type, args) : put(create(op, type, false, args)))
  );
}

function operateWide(op: PureOp, type: Type, args: Instr[]): Instr {
  const shifts = SHIFTS.has(op);
  if (shifts ? args[1].wide : type === 'i32' && INTEGER_SCALAR_ONLY.has(op))
    return laneByLane(op, type, args);
  if (!shifts) for (let i = 0; i < args.length; i++) args[i] = splat(args[i]);
  return put(create(op, type, true, args));
}

const laneByLane = (op: PureOp, type: Type, args: readonly Instr[]) =>
  fromLanes((lane) => operate(op, type, ...args.map((arg) => laneOf(arg, lane))));

/** Converts as C does, except that a float too large for an integer saturates and NaN gives 0. */
export function convert(value: Instr, type: Type): Instr {
  if (value.type === type) return value;
  if (value.type === 'bool') return operate('select', type, value, constant(type, 1), constant(type, 0));
  if (type === 'bool') return operate('ne', type, value, constant(typeOf(value), 0));
  return operate('convert', type, value);
}

export function declare(initial: Instr, wide = initial.wide): Variable {
  const variable = { type: typeOf(initial), wide };
  put(create('declare', undefined, false, [wide ? splat(initial) : initial], 0, 0, variable));
  return variable;
}

export function read(variable: Variable): Instr {
  return put(create('get', variable.type, variable.wide, undefined, 0, 0, variable));
}

export function assign(variable: Variable, value: Instr): void {
  if (value.wide && !variable.wide) throw new TypeError('a vector does not fit a scalar variable');
  put(create('set', undefined, false, [variable.wide ? splat(value) : value], 0, 0, variable));
}

/** A wide address gathers; one address with a `stride` reads four values that far apart. */
export function loadFrom(type: Type, address: Instr, offset: number, stride = 0): Instr {
  return put(create('load', type, address.wide || stride !== 0, [address], offset, stride));
}

/** The lanes of a wide store land from last to first, so where their addresses meet, the first lane wins. */
export function storeTo(address: Instr, offset: number, value: Instr, stride = 0): void {
  const wide = address.wide || stride !== 0;
  if (value.wide && !wide) throw new TypeError('a vector does not fit a scalar place');
  put(create('store', undefined, wide, [address, wide ? splat(value) : value], offset, stride));
}

export function branch(condition: Instr, then: () => void, otherwise?: () => void): void {
  if (condition.wide) throw new TypeError('cannot branch on a vector');
  // Both arms are recorded even when one is dead, so that what they declare does not depend on constants.
  const blocks = [record(then), otherwise ? record(otherwise) : []];
  if (condition.op === 'const') append(blocks[condition.imm ? 0 : 1]);
  else if (blocks[0].length + blocks[1].length > 0) emit('if', { args: [condition], blocks });
}

export function invoke(callee: Callee, args: readonly Instr[]): Instr {
  if (callee.inline && (anyWide(args) || args.every((arg) => arg.op === 'const'))) {
    return callee.inline(args);
  }
  if (anyWide(args)) throw new TypeError(`${callee.name} takes no vectors`);
  return emit('call', { type: callee.result, args, callee });
}
