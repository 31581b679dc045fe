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
  | ('mulAdd' | 'roughInt')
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
}

export interface Instr {
  readonly op: Op;
  /** Undefined for a statement. */
  readonly type: Type | undefined;
  readonly wide: boolean;
  readonly args: readonly Instr[];
  /** A constant's value, a parameter's or lane's number, a memory offset, or a shuffle's four octal digits. */
  readonly imm: number;
  /** For a wide load or store at one address: the bytes from each lane to the next. */
  readonly stride: number;
  readonly variable: Variable | undefined;
  readonly callee: Callee | undefined;
  readonly blocks: readonly Block[];
  /** What a placeholder or marked instruction means to the layer that made it. */
  readonly mark: unknown;
}

export type Block = Instr[];

export const WIDTH = 4;
const NONE: readonly never[] = [];

export function instr(op: Op, fields: Partial<Instr>): Instr {
  return {
    op,
    type: fields.type,
    wide: fields.wide ?? false,
    args: fields.args ?? NONE,
    imm: fields.imm ?? 0,
    stride: fields.stride ?? 0,
    variable: fields.variable,
    callee: fields.callee,
    blocks: fields.blocks ?? NONE,
    mark: fields.mark,
  };
}

/** The commonest instructions, at less cost than `instr`, whose `fields` come in many shapes. */
export function plain(
  op: Op,
  type: Type | undefined,
  wide: boolean,
  args: readonly Instr[],
  imm = 0,
  stride = 0,
): Instr {
  return {
    op,
    type,
    wide,
    args,
    imm,
    stride,
    variable: undefined,
    callee: undefined,
    blocks: NONE,
    mark: undefined,
  };
}

export function copyOf(it: Instr, args: readonly Instr[], blocks: readonly Block[]): Instr {
  const { op, type, wide, imm, stride, variable, callee, mark } = it;
  return { op, type, wide, args, imm, stride, variable, callee, blocks, mark };
}

export function constant(type: Type, value: number): Instr {
  const imm = type === 'f64' ? value : type === 'f32' ? Math.fround(value) : value | 0;
  return plain('const', type, false, NONE, imm);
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

const EFFECTS: ReadonlySet<Op> = new Set([...SPREADING, 'atomicLoad', 'atomicAdd', 'compareExchange']);

/** Whether an instruction matters even if nothing uses its value. */
export function hasEffect(it: Instr): boolean {
  return it.type === undefined || EFFECTS.has(it.op) || (it.op === 'call' && !it.callee?.inline);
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
  let count = 0;
  walk(block, () => count++);
  return count;
}

/** What a block takes from the code around it. */
export interface Captures {
  /** Everything but constants. */
  readonly values: Set<Instr>;
  readonly variables: Set<Variable>;
  /** Those of `variables` that it changes. */
  readonly changed: Set<Variable>;
}

export function capturesOf(block: readonly Instr[]): Captures {
  const own = new Set<Instr | Variable>();
  const captures: Captures = { values: new Set(), variables: new Set(), changed: new Set() };
  const use = (arg: Instr) => arg.op === 'const' || own.has(arg) || captures.values.add(arg);
  walk(block, (it) => {
    if (it.type) own.add(it);
    it.args.forEach(use);
    if (!it.variable || own.has(it.variable)) return;
    if (it.op === 'declare') own.add(it.variable);
    else captures.variables.add(it.variable);
    if (it.op !== 'declare' && it.op !== 'get') captures.changed.add(it.variable);
  });
  return captures;
}

/** Drops the instructions that have no effect and feed neither one that has nor `kept`. */
export function withoutDeadCode(block: readonly Instr[], kept = new Set<Instr>()): Block {
  const live: Block = [];
  const keep = (arg: Instr) => arg.op === 'const' || kept.add(arg);
  for (let i = block.length; i-- > 0;) {
    const it = block[i];
    if (it.type && !kept.has(it) && !hasEffect(it)) continue;
    it.args.forEach(keep);
    if (it.blocks.length === 0) live.push(it);
    else
      live.push(
        copyOf(
          it,
          it.args,
          it.blocks.map((inner) => withoutDeadCode(inner, kept)),
        ),
      );
  }
  return live.reverse();
}
