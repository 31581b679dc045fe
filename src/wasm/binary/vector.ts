/**
 * Encodes wide instructions as 128-bit SIMD. Four doubles lie in two vectors, the halves. A wide boolean
 * is a mask of 32-bit lanes; one that compared doubles also keeps its two 64-bit masks, as parts 1 and 2.
 */
import { type Block, type Instr, NO_LOCAL, type Op, type Type, sizeOf, typeOf } from '../ir.js';
import { LANES } from '../lanes.js';
import { hasRelaxedSimd } from '../relaxed.js';
import type { Life } from './lives.js';
import { CODE, SCALAR, SIMD, VECTOR, pick } from './opcodes.js';
import { type Operands, halvesOf } from './operands.js';

const COMPARISONS: ReadonlySet<Op> = new Set(['eq', 'ne', 'lt', 'le']);
const comparesDoubles = (it: Instr) => COMPARISONS.has(it.op) && it.args[0].type === 'f64';
const isZero = ({ op, args: [of] }: Instr) => op === 'splat' && of.op === 'const' && Object.is(of.imm, 0);
const SIGN_BIT = 1 << 31;

export class VectorEncoder {
  readonly #lanes: number;
  /** The masks of `abs` and `neg` that lie in locals, by operation and type. */
  readonly #signMasks = new Map<string, Life>();

  constructor(private readonly out: Operands) {
    this.#lanes = out.paired ? LANES / 2 : LANES;
  }

  /** Leaves the result in the instruction's locals. */
  encode(it: Instr): void {
    if (it.op === 'store') return this.#store(it);
    if (comparesDoubles(it)) return this.#compareDoubles(it);
    for (let half = 0; half < this.out.halvesOf(it); half++) {
      this.#compute(it, half);
      this.out.pop(it, half);
    }
  }

  /** Makes the sign masks of a loop ahead of it, as `withInvariantsHoisted` does for other constants. */
  withSignMasks(body: Block, encodeLoop: () => void): void {
    const made = new Map<string, Life>();
    for (const it of body) {
      if (!it.wide || (it.op !== 'abs' && it.op !== 'neg') || this.#signMasks.has(it.op + it.type)) continue;
      const life: Life = { type: 'i32', wide: true, uses: 1, local: NO_LOCAL };
      this.#pushSignMask(it);
      this.out.pop(life);
      for (const masks of [made, this.#signMasks]) masks.set(it.op + it.type, life);
    }
    encodeLoop();
    for (const [key, life] of made) {
      this.#signMasks.delete(key);
      this.out.locals.used(life);
    }
  }

  #pushSignMask({ op, type }: Instr): void {
    const made = this.#signMasks.get(op + type);
    if (made) return this.out.pushLocal(made, 0);
    const [low, high] = op === 'abs' ? [-1, ~SIGN_BIT] : [0, SIGN_BIT];
    this.#constant('i32', type === 'f64' ? [low, high, low, high] : [high, high, high, high]);
  }

  #compute(it: Instr, half: number): void {
    const { 0: a, 1: b, 2: c } = it.args;
    const type = typeOf(it);
    const push = (...values: readonly Instr[]) => this.out.pushAll(values, half);
    switch (it.op) {
      case 'splat':
      case 'lanes':
        return this.#assemble(it, half);
      case 'lane':
        this.#extract(a, it.imm % this.#lanes);
        if (type !== 'bool') return;
        this.out.pushConstant('i32', 1);
        return void this.out.code.raw(pick(SCALAR.and, 'i32'));
      case 'load':
        return this.#load(it, half);
      case 'shuffle':
        push(a, b);
        return this.#shuffle([0, 3, 6, 9].map((bit) => (it.imm >> bit) & 7));
      case 'select':
        push(...(isZero(c) ? [b] : [b, c]));
        this.#pushMask(a, type, half);
        return this.#simd(isZero(c) ? SIMD.and : hasRelaxedSimd() ? SIMD.laneselect : SIMD.bitselect);
      case 'min':
      case 'max':
        // The pseudo-minimum of b and a is `a < b ? a : b`.
        push(b, a);
        return this.#simd(pick(VECTOR[it.op], type));
      case 'abs':
      case 'neg':
        // V8 would build this mask anew at every use; as a constant it stays outside the loop.
        push(a);
        this.#pushSignMask(it);
        return this.#simd(it.op === 'abs' ? SIMD.and : SIMD.xor);
      case 'any':
      case 'all':
        if (this.out.paired) this.#swizzle(a, [0, 1, 0, 1]);
        else push(a);
        return this.#simd(pick(VECTOR[it.op], 'bool'));
      case 'reinterpret':
        return push(a);
      case 'convert':
        return this.#convert(a, type, half);
      case 'highWord':
      case 'lowWord':
        this.out.push(a, 0);
        this.out.push(a, 1);
        return this.#shuffle(it.op === 'highWord' ? [1, 3, 5, 7] : [0, 2, 4, 6]);
      case 'fromHighWord':
        this.#constant('i32', [0, 0, 0, 0]);
        this.out.push(a);
        return this.#shuffle(half ? [2, 6, 3, 7] : [0, 4, 1, 5]);
      default:
        this.out.pushAll(it.args, half);
        return this.#simd(pick(VECTOR[it.op], typeOf(a)));
    }
  }

  #assemble(it: Instr, half: number): void {
    const type = typeOf(it);
    const count = LANES / halvesOf(it);
    const lanes =
      it.op === 'splat'
        ? Array<Instr>(count).fill(it.args[0])
        : it.args.slice(half * count, (half + 1) * count);
    if (lanes.every((lane) => lane.op === 'const')) {
      const values = lanes.map((lane) => (type === 'bool' ? -lane.imm : lane.imm));
      return this.#constant(type === 'bool' ? 'i32' : type, values);
    }
    for (const [i, lane] of (it.op === 'splat' ? it.args : lanes).entries()) {
      if (type === 'bool') this.out.pushConstant('i32', 0);
      this.out.push(lane);
      if (type === 'bool') this.out.code.raw(pick(SCALAR.sub, 'i32'));
      this.#simd(pick(i === 0 ? VECTOR.splat : VECTOR.lanes, type));
      if (i > 0) this.out.code.raw(i);
    }
  }

  #extract(value: Instr, lane: number): void {
    const count = LANES / halvesOf(value);
    this.out.push(value, Math.floor(lane / count));
    this.#simd(pick(VECTOR.lane, typeOf(value)));
    this.out.code.raw(lane % count);
  }

  #compareDoubles(it: Instr): void {
    for (const half of [0, 1]) {
      for (const arg of it.args) this.out.push(arg, half);
      this.#simd(pick(VECTOR[it.op], 'f64'));
      this.out.pop(it, 1 + half);
    }
    this.out.push(it, 1);
    this.out.push(it, 2);
    this.#shuffle([0, 2, 4, 6]);
    this.out.pop(it, 0);
  }

  #pushMask(mask: Instr, type: Type, half: number): void {
    if (type !== 'f64') return this.out.push(mask);
    if (comparesDoubles(mask)) return this.out.push(mask, 1 + half);
    this.#swizzle(mask, half ? [2, 2, 3, 3] : [0, 0, 1, 1]);
  }

  #convert(value: Instr, type: Type, half: number): void {
    if (type === 'f64') {
      if (half) this.#swizzle(value, [2, 3, 2, 3]);
      else this.out.push(value);
      return this.#simd(value.type === 'f32' ? SIMD.promoteLow : SIMD.f64FromLowI32);
    }
    if (value.type !== 'f64') {
      this.out.push(value);
      return this.#simd(type === 'f32' ? SIMD.f32FromI32 : SIMD.i32FromF32);
    }
    for (let part = 0; part < this.out.halvesOf(value); part++) {
      this.out.push(value, part);
      this.#simd(type === 'f32' ? SIMD.demote : SIMD.i32FromF64);
    }
    if (!this.out.paired) this.#shuffle([0, 1, 4, 5]);
  }

  #load(it: Instr, half: number): void {
    const type = typeOf(it);
    const count = Math.min(LANES / halvesOf(it), this.#lanes);
    if (it.args.length === 2) {
      this.out.pushAll(it.args.toReversed());
      this.#memory(SIMD.load64Zero, it, 0);
      this.#memory(SIMD.load64Lane, it, 0);
      return void this.out.code.raw(1);
    }
    if (it.stride === 0 && it.args.length === 1 && !it.args[0].wide) {
      this.out.push(it.args[0]);
      return this.#memory(SIMD.load32Splat, it, 0);
    }
    if (it.stride === sizeOf(type)) {
      this.out.push(it.args[0]);
      return this.#memory(SIMD.load, it, half * count);
    }
    // Each lane's load takes its address from beneath the vector so far.
    for (let i = count; i-- > 0;) this.#pushAddress(it, half * count + i);
    this.#memory(type === 'f64' ? SIMD.load64Zero : SIMD.load32Zero, it, half * count);
    for (let i = 1; i < count; i++) {
      this.#memory(type === 'f64' ? SIMD.load64Lane : SIMD.load32Lane, it, half * count + i);
      this.out.code.raw(i);
    }
    // Memory holds a boolean as 0 or 1.
    if (type !== 'bool') return;
    this.#constant('i32', [0, 0, 0, 0]);
    this.#simd(pick(VECTOR.ne, 'i32'));
  }

  #store(it: Instr): void {
    const value = it.args[1];
    const count = LANES / halvesOf(value);
    const whole = it.stride === sizeOf(typeOf(value));
    const step = whole ? count : 1;
    for (let lane = Math.max(this.#lanes - step, 0); lane >= 0; lane -= step) {
      this.#pushAddress(it, lane);
      this.out.push(value, Math.floor(lane / count));
      if (value.type === 'bool') {
        this.#constant('i32', [1, 1, 1, 1]);
        this.#simd(SIMD.and);
      }
      this.#memory(whole ? SIMD.store : value.type === 'f64' ? SIMD.store64Lane : SIMD.store32Lane, it, lane);
      if (!whole) this.out.code.raw(lane % count);
    }
  }

  #pushAddress(access: Instr, lane: number): void {
    // A load may name each lane's address.
    const address = access.args[access.args.length === LANES ? lane : 0];
    if (address.wide) this.#extract(address, lane);
    else this.out.push(address);
  }

  #memory(opcode: number, access: Instr, lane: number): void {
    this.#simd(opcode);
    this.out.code.byte(0).unsigned(access.imm + lane * access.stride);
  }

  #swizzle(value: Instr, picks: readonly number[]): void {
    this.out.push(value);
    this.out.push(value);
    this.#shuffle(picks);
  }

  #shuffle(picks: readonly number[]): void {
    this.#simd(SIMD.shuffle);
    for (const pick of picks) this.out.code.raw(4 * pick, 4 * pick + 1, 4 * pick + 2, 4 * pick + 3);
  }

  #constant(type: 'i32' | 'f32' | 'f64', values: readonly number[]): void {
    this.#simd(SIMD.const);
    for (const value of values) this.out.code.fixed(type, value);
  }

  #simd(opcode: number): void {
    this.out.code.instruction(CODE.simd, opcode);
  }
}
