/** Memory that a unit allocates and never frees: see docs/collected-heap.md. */
import { createHeap } from '../../memory/collected/creation.js';
import { FREES, freeGarbage, notePointer } from '../../memory/collected/mutator.js';
import {
  CollectedHeap,
  RECORDS_OFFSET,
  SAMPLES_OFFSET,
  Space,
  poolBytesOf,
} from '../../memory/collected/records.js';
import { EventKind, Life } from '../../memory/records.js';
import {
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Var,
  addressOf,
  cell,
  floats,
  i32,
  returnIf,
  struct,
  view,
  when,
} from '../../wasm/index.js';
import { KINDS, type Value } from '../../wasm/values.js';
import type { Unit } from '../builder/unit.js';
import { allocateCollected } from '../runtime/collected.js';
import { synthOf } from '../runtime/context.js';
import { postEvent, text } from '../runtime/events.js';

const [LEAST_POWER, MOST_POWER] = [12, 26];
const FIELD_TYPES = new Set<unknown>(['pointer', 'i32', 'f32', 'f64']);
const COLLECTORS = new Set<unknown>(['snapshot', 'barrier']);

export interface HeapOptions {
  readonly recordBytes: number;
  readonly sampleBytes?: number;
  readonly collector?: 'snapshot' | 'barrier';
}

export type HeapShape = Readonly<Record<string, 'pointer' | 'i32' | 'f32' | 'f64'>>;
export type HeapRecord<S extends HeapShape> = {
  readonly [K in keyof S]: Var<S[K] extends 'f32' | 'f64' ? Float : Int>;
} & { readonly address: Int };

function powerOf(option: string, bytes: number): number {
  if (!(bytes > 0 && bytes <= 2 ** MOST_POWER))
    throw new RangeError(`${option} must be a number above 0, and at most ${2 ** MOST_POWER}`);
  return Math.max(LEAST_POWER, Math.ceil(Math.log2(bytes)));
}

function layoutOf(shape: HeapShape) {
  const fields = Object.entries(shape).map(([name, type]) => {
    if (!FIELD_TYPES.has(type) || name === 'address' || name === 'bytes')
      throw new TypeError(`a record cannot have the field ${name}: ${JSON.stringify(type)}`);
    return [name, type === 'pointer' ? 'i32' : type] as const;
  });
  if (fields.length === 0) throw new TypeError('a record needs a field');
  return struct(Object.fromEntries(fields), 4);
}

/** Makes the heap when the synth starts, or else ends the synth. */
function open(u: Unit, hasBarrier: boolean, recordPower: number, samplePower: number): Int {
  const [roots, end] = u.stateRange;
  const heap = createHeap(roots, end.sub(roots), Number(hasBarrier), recordPower, samplePower);
  when(heap.eq(0), () => {
    const kilobytes = Math.ceil(poolBytesOf(hasBarrier, recordPower, samplePower) / 1024);
    synthOf(u.frame).life.set(Life.failed);
    postEvent(u.frame, EventKind.outOfMemory, kilobytes, text(u.name), 0);
    returnIf(true);
  });
  view(Space, heap.add(RECORDS_OFFSET)).name.set(text(`${u.name}'s heap of records`));
  view(Space, heap.add(SAMPLES_OFFSET)).name.set(text(`${u.name}'s heap of samples`));
  return heap;
}

/** Declares a heap, whose roots are all of the unit's state. */
export function collectedHeap(
  u: Unit,
  { recordBytes, sampleBytes = 0, collector = 'snapshot' }: HeapOptions,
) {
  if (!COLLECTORS.has(collector)) throw new TypeError("collector must be 'snapshot' or 'barrier'");
  const hasBarrier = collector === 'barrier';
  const recordPower = powerOf('recordBytes', recordBytes);
  const samplePower = sampleBytes === 0 ? 0 : powerOf('sampleBytes', sampleBytes);
  const heap = u.state(i32, () => open(u, hasBarrier, recordPower, samplePower));
  u.onEnd(() => view(CollectedHeap, heap).ended.set(1));
  when(!u.starting, () => {
    const { ran, garbage } = view(CollectedHeap, heap);
    ran.set(1);
    when(garbage.ne(0), () => freeGarbage(heap, FREES.perBlock));
  });

  function withBarrier(place: Var<Int>): Var<Int> {
    const store = place.set;
    place.set = (value) => {
      const pointer = i32(value);
      store(pointer);
      notePointer(heap, addressOf(place), pointer);
    };
    return place;
  }

  function recordAt<const S extends HeapShape>(shape: S, at: IntLike): HeapRecord<S> {
    const [layout, address] = [layoutOf(shape), i32(at)];
    const fields = Object.entries(shape).map(([name, type]) => {
      const { offset } = layout[name];
      if (type !== 'pointer') return [name, cell<Value>(KINDS[type], address, offset)];
      return [name, hasBarrier ? withBarrier(cell(i32, address, offset)) : cell(i32, address, offset)];
    });
    return { ...Object.fromEntries(fields), address } as HeapRecord<S>;
  }

  function allocate(spaceOffset: number, bytes: IntLike, use: (address: Int) => void): void {
    const address = allocateCollected(u.frame, heap, heap.add(spaceOffset), bytes);
    when(address.ne(0), () => use(address));
  }

  return {
    view: recordAt,

    allocate<const S extends HeapShape>(shape: S, use: (record: HeapRecord<S>) => void): void {
      allocate(RECORDS_OFFSET, layoutOf(shape).bytes, (address) => use(recordAt(shape, address)));
    },

    allocateSamples(count: IntLike, use: (samples: Floats) => void): void {
      if (samplePower === 0) throw new Error('allocateSamples needs a heap with sampleBytes');
      const words = i32(count).clip(1, 2 ** MOST_POWER);
      allocate(SAMPLES_OFFSET, words.shl(2), (address) => use(floats(address)));
    },
  };
}
