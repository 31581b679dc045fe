// A rig that tells whether its synths have written to what is not theirs.
import type { UGen } from '../../src/dsp/builder/ugen.js';
import { Buffer } from '../../src/memory/records.js';
import { compileFor } from '../../src/memory/target.js';
import type { World } from '../../src/memory/world.js';
import { encodeModule } from '../../src/wasm/binary/module.js';
import { compileModule } from '../../src/wasm/engine.js';
import { type Int, i32, ints, returnIf } from '../../src/wasm/index.js';
import { recordFunction } from '../../src/wasm/kernel.js';
import type { Random } from '../support/random.js';
import { createRig } from '../support/rig.js';

/** Fills all memory that has not been handed out. It is huge as a float, and as an index. */
const FENCE = 0x69045951;
const FENCE_BYTES = 1024;
const LARGEST_BLOCK = 2 ** 20;
/** Frames and channels of the buffers. */
const SHAPES = [
  [256, 1],
  [256, 1],
  [0, 0],
  [1, 1],
  [3, 1],
  [301, 2],
  [1024, 1],
  [14, 1],
  [8, 1],
  [128, 2],
];

/**
 * Stands in for the pool, and puts a fence before each block. Its first two words are the end of the
 * last block and the number of blocks in use; a block's size precedes its fence.
 */
function fencingPool(world: World) {
  const { start } = world.map.pool;
  const word = (index: number) => ints(i32(start)).at(index);
  const functions = {
    poolAlloc: () =>
      recordFunction({ name: 'poolAlloc', params: ['i32'], result: 'i32' }, (bytes: Int) => {
        returnIf(bytes.below(LARGEST_BLOCK).not(), i32(0));
        const [header, size] = [word(0).get(), bytes.add(15).and(-16)];
        ints(header).at(0).set(size);
        word(0).set(header.add(FENCE_BYTES).add(size));
        word(1).set(word(1).add(1));
        return header.add(FENCE_BYTES);
      }),
    poolFree: () =>
      recordFunction(
        { name: 'poolFree', params: ['i32'], result: undefined },
        () => void word(1).set(word(1).sub(1)),
      ),
    poolInit: () =>
      recordFunction(
        { name: 'poolInit', params: [], result: undefined },
        () => void word(0).set(start + FENCE_BYTES),
      ),
  };
  return Object.entries(functions).map(([name, record]) => ({
    name,
    module: compileModule(compileFor(world, () => encodeModule([record()], [name])).bytes),
  }));
}

export function fencedRig(blockSize: number, extraUGens: UGen[]) {
  const rig = createRig({ blockSize }, extraUGens, fencingPool);
  const { heap, map } = rig.world;
  const words = (from: number, to: number) => heap.i32.subarray(from >>> 2, to >>> 2);
  const pool = words(map.pool.start, map.pool.start + 8);
  const header = (buffer: number) => map.buffers + buffer * Buffer.bytes;
  words(pool[0], map.pool.start + map.pool.bytes).fill(FENCE);
  const fence = heap.u8.slice(pool[0], pool[0] + FENCE_BYTES - 4);
  const isFence = (at: number) =>
    globalThis.Buffer.compare(heap.u8.subarray(at, at + fence.length), fence) === 0;

  /** Gives each buffer new samples, mostly in its own shape. */
  function allocateBuffers(random: Random): void {
    SHAPES.forEach((usual, buffer) => {
      const [frames, channels] = random.chance(0.6) ? usual : random.pick(SHAPES);
      const samples = frames * channels;
      const block = rig.thread.pool.alloc(4 * samples);
      // A buffer ends where its block does, since it has no room to spare.
      const data = samples && pool[0] - 4 * samples;
      heap.f32.fill(0.25, data >> 2, (data >> 2) + samples);
      rig.thread.pool.free(block);
      for (const [field, value] of Object.entries({ data, frames, channels, samples }))
        heap.set(header(buffer), Buffer[field], value);
      heap.setDouble(header(buffer), Buffer.sampleRate, 44100);
    });
  }

  /** Does work that ends all the synths that it starts, and tells what it has left amiss. */
  function faultsOf(work: () => void): string[] {
    const [start, inUse] = pool;
    work();
    let end = start;
    while (end < pool[0] && isFence(end + 4)) end += FENCE_BYTES + heap.i32[end >>> 2];
    const faults = Object.entries({
      'wrote outside a block or a buffer': end !== pool[0] || !isFence(end),
      'wrote through a null address': words(0, map.globals).some((word) => word !== 0),
      'kept pool memory': pool[1] !== inUse,
      'kept a lock': SHAPES.some((_, buffer) => heap.get(header(buffer), Buffer.lock) !== 0),
    });
    words(start, pool[0] + FENCE_BYTES).fill(FENCE);
    words(0, map.globals).fill(0);
    pool[0] = start;
    return faults.flatMap(([fault, found]) => (found ? [fault] : []));
  }

  return { ...rig, allocateBuffers, faultsOf };
}
