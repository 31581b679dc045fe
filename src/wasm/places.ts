/** Things that generated code can assign to: variables, and cells of the shared memory. */
import { type Instr, type Type, type Variable, sizeOf, typeOf } from './ir.js';
import { assign, declare, emit, loadFrom, read, storeTo } from './recorder.js';
import type { Field, FieldType, Shape, Struct } from './struct.js';
import {
  type Bool,
  type BoolLike,
  type Float,
  type FloatLike,
  Int,
  type IntLike,
  KINDS,
  type Kind,
  type Value,
  f32,
  i32,
  handleOf,
} from './values.js';

export type Assignable<T> = T extends Float
  ? FloatLike
  : T extends Int
    ? IntLike
    : T extends Bool
      ? BoolLike
      : never;

/** Reads as its current value wherever it is used. `get()` takes a snapshot. */
export type Var<T extends Value> = T & { set(value: Assignable<T>): void };

function place<T extends Value>(type: Type, get: () => Instr, set: (value: Instr) => void): Var<T> {
  const handle = handleOf(type, get) as Var<T>;
  handle.set = (value: Assignable<T>) => set(KINDS[type](value).instr);
  return handle;
}

export function handleOn<T extends Value>(target: Variable): Var<T> {
  return place(
    target.type,
    () => read(target),
    (value) => assign(target, value),
  );
}

/** A local variable. It is a vector if its initial value is. */
export function variable<T extends Value>(kind: Kind<T>, initial?: Assignable<T>): Var<T> {
  return handleOn(declare(kind(initial ?? 0).instr));
}

/** The value at `address + offset`. Like every place, it takes the address as it is now. */
export function cell<T extends Value>(kind: Kind<T>, address: IntLike, offset = 0, stride = 0): Var<T> {
  const base = i32(address).instr;
  return place(
    kind.type,
    () => loadFrom(kind.type, base, offset, stride),
    (value) => storeTo(base, offset, value, stride),
  );
}

/** An array in memory. Nothing checks its bounds. */
export class Cells<T extends Value> {
  readonly address: Int;
  readonly #size: number;

  constructor(
    readonly kind: Kind<T>,
    address: IntLike,
  ) {
    this.address = i32(address);
    this.#size = sizeOf(kind.type);
  }

  /** The element at `index + ahead`. A constant `ahead`, not below zero, costs nothing. */
  at(index: IntLike, ahead = 0): Var<T> {
    return this.#cell(index, ahead, 0);
  }

  /** Four elements from `index + ahead` on, as one vector. */
  vectorAt(index: IntLike, ahead = 0): Var<T> {
    return this.#cell(index, ahead, this.#size);
  }

  /** The rest of the array from `index` on. */
  from(index: IntLike): Cells<T> {
    return new Cells(this.kind, this.address.add(i32(index).shl(Math.log2(this.#size))));
  }

  #cell(index: IntLike, ahead: number, stride: number): Var<T> {
    return typeof index === 'number' && index >= 0
      ? cell(this.kind, this.address, (index + ahead) * this.#size, stride)
      : cell(this.kind, this.from(index).address, ahead * this.#size, stride);
  }
}

export type Floats = Cells<Float>;
export const floats = (address: IntLike): Floats => new Cells(f32, address);
export const ints = (address: IntLike): Cells<Int> => new Cells(i32, address);

type HandleFor<T extends FieldType> = T extends 'i32' ? Int : Float;
export type View<S extends Shape> = { readonly [K in keyof S]: Var<HandleFor<S[K]>> } & {
  readonly address: Int;
};

type ViewClass = new (address: Int) => object;
const viewClasses = new Map<object, ViewClass>();

/** Its fields are getters, since most code wants few of them. */
function viewClassOf(layout: Struct): ViewClass {
  class RecordView {
    constructor(readonly address: Int) {}
  }
  for (const [name, field] of Object.entries<Field | number>(layout)) {
    if (typeof field === 'number') continue;
    Object.defineProperty(RecordView.prototype, name, {
      get(this: RecordView) {
        return cell<Value>(KINDS[field.type], this.address, field.offset);
      },
    });
  }
  viewClasses.set(layout, RecordView);
  return RecordView;
}

/** The fields of the record at `address`. Spreading the result does not copy them. */
export function view<S extends Shape>(layout: Struct<S>, address: IntLike): View<S> {
  return new (viewClasses.get(layout) ?? viewClassOf(layout))(i32(address)) as View<S>;
}

/** The address of a cell, for atomic operations and for passing it on. */
export function addressOf(place: Var<Int> | Var<Float>): Int {
  const { op, args, imm } = place.instr;
  if (op !== 'load') throw new TypeError('only a cell of memory has an address');
  return new Int(args[0]).add(imm);
}

/**
 * Adds `step` to an integer variable, and returns what it held before. Unlike a `set`, this
 * running sum does not stop a loop from computing four samples at once.
 */
export function advance(counter: Var<Int>, step: IntLike): Int {
  const current = counter.instr;
  if (current.op !== 'get') throw new TypeError('only a variable can advance');
  return new Int(
    emit('advance', { type: typeOf(current), variable: current.variable, args: [i32(step).instr] }),
  );
}

/**
 * Sets a single-precision variable, and returns what it held before: in a loop, the value of the last turn.
 * Like `advance`, this does not stop a loop from computing four samples at once.
 */
export function exchange(previous: Var<Float>, value: FloatLike): Float {
  const { op, type, variable } = previous.instr;
  if (op !== 'get' || type !== 'f32') throw new TypeError('only an f32 variable can be exchanged');
  return f32(handleOf(type, emit('exchange', { type, variable, args: [f32(value).instr] })));
}

/**
 * In a loop, sets a single-precision variable to `level * decay + value`, and returns that. Like `advance`,
 * this does not stop the loop from computing four samples at once, though it then rounds differently.
 */
export function accumulate(level: Var<Float>, value: FloatLike, decay: number): Float {
  const { op, type, variable } = level.instr;
  if (op !== 'get' || type !== 'f32') throw new TypeError('only an f32 variable can accumulate');
  return f32(
    handleOf(type, emit('accumulate', { type, variable, args: [f32(value).instr], imm: Math.fround(decay) })),
  );
}

/** Both of these call into the engine, which costs about 20 ns: loop over anything as short as a block. */
export function zeroBytes(address: IntLike, bytes: IntLike): void {
  emit('fill', { args: [address, 0, bytes].map((arg) => i32(arg).instr) });
}

export function copyBytes(target: IntLike, source: IntLike, bytes: IntLike): void {
  emit('copy', { args: [target, source, bytes].map((arg) => i32(arg).instr) });
}
