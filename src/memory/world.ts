import { Heap, createMemory } from './heap.js';
import { type Config, MemoryMap } from './memory-map.js';

/** One thread's handle on a server's shared state. Other threads get theirs from `config` and `heap.memory`. */
export class World {
  readonly map: MemoryMap;
  readonly heap: Heap;

  constructor(
    readonly config: Config,
    memory?: WebAssembly.Memory,
  ) {
    this.map = new MemoryMap(config);
    this.heap = new Heap(memory ?? createMemory());
  }
}
