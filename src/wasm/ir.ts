/**
 * The intermediate form of generated code: structured blocks of instructions, each of which is also
 * the value that it computes. A wide instruction works on four lanes at once.
 *
 * The compiler runs mostly before V8 has optimised it, when iterators, spreads and array patterns are
 * slow. So what runs for every instruction does without them.
 */

export type Type = 'i32' | 'f32' | 'f64' | 'bool';

/** Operations whose result depends on their arguments alone. */
export type PureOp =
  | ('add' | 'sub' | 'mul' | 'div' | 'rem' | 'min' | 'max' | 'neg' | 'abs' | 'sqrt')
  // Relaxed SIMD, whose last bit or overflow is the processor's. On one machine, all shapes agree.
  | ('mulAdd' | 'mulSubFrom' | 'roughInt')
  | ('floor' | 'ceil' | 'trunc' | 'nearest')
  | ('and' | 'or' | 'xor' | 'not' | 'shl' | 'shr' | 'shrUnsigned' | 'clz' | 'ctz')
  | ('eq' | 'ne' | 'lt' | 'le' | 'ltUnsigned' | 'select')
  | ('convert' | 'reinterpret' | 'highWord' | 'lowWord' | 'fromHighWord');

/** Operations that make or take apart wide values. */
export type LaneOp = 'splat' | 'lanes' | 'lane' | 'shuffle' | 'any' | 'all';

export type AtomicOp = 'atomicLoad' | 'atomicStore' | 'atomicAdd' | 'compareExchange' | 'nap';

export type Op =
  | (PureOp | LaneOp | AtomicOp)
  // Leaves, which lie in no block. A placeholder gets its value from whoever rewrites the code.
  | ('const' | 'param' | 'placeholder')
  | ('declare' | 'get' | 'set' | 'advance' | 'exchange' | 'accumulate')
  | ('load' | 'store' | 'fill' | 'copy' | 'threadLocal')
  | ('if' | 'loop' | 'breakIf' | 'return' | 'call' | 'callIndirect')
  // An instruction of a higher layer, which that layer rewrites before encoding.
  | 'marked';

export interface Variable {
  readonly type: Type;
  readonly wide: boolean;
}

export interface Signature {
  readonly params: readonly Type[];
  readonly result: Type | undefined;
}

export interface Callee extends Signature {
  readonly name: string;
  /** Pure functions only: records the body in place, which is how they are folded and widened. */
  readonly inline?: (args: readonly Instr[]) => Instr;
}

export interface Func extends Callee {
  readonly body: Block;
  /** Only the first two lanes of its vectors count, so that doubles take half the registers. */
  readonly paired?: boolean;
}

export interface Instr {
  readonly op: Op;
  /** Undefined for a statement. */
  readonly type: Type | undefined;
  readonly wide: boolean;
  readonly args: readonly Instr[];
  /** A constant's value, a parameter's or lane's number, a memory offset, or a shuffle's four octal digits. */
  readonly imm: number;
  /** For a wide load or store at one address: the bytes from each lane to the next, which may be none. */
  readonly stride: number;
  readonly variable: Variable | undefined;
  readonly callee: Callee | undefined;
  readonly blocks: readonly Block[];
  /** What a placeholder or marked instruction means to the layer that made it. */
  readonly mark: unknown;

  // Room for the notes of passes over the code, whose sets and maps would cost more than all their other work.
  /** The latest pass that put it in its set: see `newStamp`. */
  stamp: number;
  /** An entry of an `InstrMap`. */
  mapper: object | undefined;
  mapped: Instr | undefined;
  /** While it is being encoded: the uses still to come, and where it lies. */
  uses: number;
  local: number;
}

export type Block = Instr[];

export const NO_LOCAL = -1;
const NONE: readonly never[] = [];

/** Every instruction is made here, so that V8 sees one shape. */
export function create(
  op: Op,
  type: Type | undefined,
  wide: boolean,
  args: readonly Instr[] = NONE,
  imm = 0,
  stride = 0,
  variable?: Variable,
  callee?: Callee,
  blocks: readonly Block[] = NONE,
  mark?: unknown,
): Instr {
  return {
    op,
    type,
    wide,
    args,
    imm,
    stride,
    variable,
    callee,
    blocks,
    mark,
    stamp: 0,
    mapper: undefined,
    mapped: undefined,
    uses: 0,
    local: NO_LOCAL,
  };
}

// Having seen an `imm` that is no number, V8 keeps small integers unboxed there beside doubles.
create('const', undefined, false, NONE, null as never);

/** Easier to read than `create`, and slower, since `fields` come in many shapes. */
export function instr(op: Op, fields: Partial<Instr>): Instr {
  const { type, wide = false, args, imm, stride, variable, callee, blocks, mark } = fields;
  return create(op, type, wide, args, imm, stride, variable, callee, blocks, mark);
}

export function copyOf(it: Instr, args: readonly Instr[], blocks: readonly Block[]): Instr {
  return create(it.op, it.type, it.wide, args, it.imm, it.stride, it.variable, it.callee, blocks, it.mark);
}

/** Most constants are small whole numbers, each of which is made once. */
const SHARED_CONSTANTS = 256;
const noConstants = () => Array<Instr | undefined>(SHARED_CONSTANTS).fill(undefined);
const constants = { i32: noConstants(), f32: noConstants(), f64: noConstants(), bool: noConstants() };

export function constant(type: Type, value: number): Instr {
  const imm = type === 'f64' ? value : type === 'f32' ? Math.fround(value) : value | 0;
  const small = imm >= 0 && imm < SHARED_CONSTANTS && Object.is(imm, imm | 0);
  return small
    ? (constants[type][imm] ??= create('const', type, false, NONE, imm))
    : create('const', type, false, NONE, imm);
}

export function typeOf(value: Instr): Type {
  if (value.type === undefined) throw new TypeError(`'${value.op}' has no value`);
  return value.type;
}

export function variableOf(access: Instr): Variable {
  if (access.variable === undefined) throw new TypeError(`'${access.op}' has no variable`);
  return access.variable;
}

export const sizeOf = (type: Type): number => (type === 'f64' ? 8 : 4);

/** Updates of a variable that a loop can make for four turns at once. */
export const SPREADING: ReadonlySet<Op> = new Set(['advance', 'exchange', 'accumulate']);

/** Whether an instruction matters even if nothing uses its value. */
export function hasEffect(it: Instr): boolean {
  const { op } = it;
  if (it.type === undefined) return true;
  if (it.variable !== undefined) return op !== 'get';
  if (it.callee !== undefined) return it.callee.inline === undefined;
  return op === 'atomicLoad' || op === 'atomicAdd' || op === 'compareExchange';
}

/** Visits every instruction, outer before inner. */
export function walk(block: readonly Instr[], visit: (it: Instr) => void): void {
  for (let i = 0; i < block.length; i++) {
    const { blocks } = block[i];
    visit(block[i]);
    for (let j = 0; j < blocks.length; j++) walk(blocks[j], visit);
  }
}

export function instructionCount(block: readonly Instr[]): number {
  let count = block.length;
  for (let i = 0; i < block.length; i++) {
    const { blocks } = block[i];
    for (let j = 0; j < blocks.length; j++) count += instructionCount(blocks[j]);
  }
  return count;
}

let stamps = 0;

/** Stands for a set of values: those that bear it. Each bears only its latest, so passes must not interleave. */
export const newStamp = (): number => ++stamps;

/** What a block takes from the code around it. */
export interface Captures {
  /** Everything but constants. */
  readonly values: Set<Instr>;
  readonly variables: Set<Variable>;
  /** Those of `variables` that it changes. */
  readonly changed: Set<Variable>;
}

function capture(block: readonly Instr[], captures: Captures, own: number, declared: Set<Variable>): void {
  for (let i = 0; i < block.length; i++) {
    const it = block[i];
    const { args, variable, blocks } = it;
    it.stamp = own;
    for (let j = 0; j < args.length; j++)
      if (args[j].stamp !== own && args[j].op !== 'const') captures.values.add(args[j]);
    for (let j = 0; j < blocks.length; j++) capture(blocks[j], captures, own, declared);
    if (variable === undefined) continue;
    if (it.op === 'declare') declared.add(variable);
    else if (!declared.has(variable)) {
      captures.variables.add(variable);
      if (it.op !== 'get') captures.changed.add(variable);
    }
  }
}

export function capturesOf(block: readonly Instr[]): Captures {
  const captures: Captures = { values: new Set(), variables: new Set(), changed: new Set() };
  capture(block, captures, newStamp(), new Set());
  return captures;
}

/** Drops the instructions that have no effect, and feed neither one that has nor a value stamped `kept`. */
export function withoutDeadCode(block: readonly Instr[], kept = newStamp()): Block {
  const live: Block = [];
  for (let i = block.length; i-- > 0;) {
    const it = block[i];
    if (it.stamp !== kept && !hasEffect(it)) continue;
    const { args, blocks } = it;
    for (let j = 0; j < args.length; j++) args[j].stamp = kept;
    live.push(blocks.length === 0 ? it : copyOf(it, args, withoutDeadArms(blocks, kept)));
  }
  return live.reverse();
}

const withoutDeadArms = (blocks: readonly Block[], kept: number) =>
  blocks.map((block) => withoutDeadCode(block, kept));
