import type { Config } from '../../src/memory/memory-map.js';
import { World } from '../../src/memory/world.js';

export function testWorld(overrides: Partial<Config> = {}): World {
  return new World({
    sampleRate: 48000,
    blockSize: 64,
    inputs: 0,
    outputs: 2,
    audioBuses: 1024,
    controlBuses: 16384,
    buffers: 1024,
    nodes: 8192,
    defs: 8192,
    wires: 64,
    generators: 64,
    poolBytes: 64 * 2 ** 20,
    threads: 1,
    // Tests take ordinary groups for their serial reference.
    autoParallel: false,
    ...overrides,
  });
}
