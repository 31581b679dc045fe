import { World } from '../memory/world.js';
import { CAN_FLUSH } from './native.js';
import type { Options } from './options.js';
import { layOut } from './protocol/layout.js';
import { UserError } from './user-error.js';

export function createWorld(options: Options, sampleRate: number): World {
  const { blockSize, inputs, outputs, audioBuses, controlBuses, buffers, nodes, defs } = options;
  const { wires, generators, threads, autoParallel, poolKilobytes } = options;
  const sizes = { blockSize, inputs, outputs, audioBuses, controlBuses, buffers, nodes, defs };
  try {
    const world = new World({
      ...sizes,
      wires,
      generators,
      threads,
      autoParallel,
      sampleRate,
      pluginPath: options.pluginPath,
      offline: options.render !== undefined,
      keepsSubnormals: !CAN_FLUSH,
      poolBytes: poolKilobytes * 1024,
    });
    // Laid out once here, so that sizes which do not fit are reported like any wrong flag.
    layOut(world);
    return world;
  } catch (error) {
    throw error instanceof RangeError ? new UserError(error.message) : error;
  }
}
