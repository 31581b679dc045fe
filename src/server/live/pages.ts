import type { Region } from '../../memory/memory-map.js';
import type { World } from '../../memory/world.js';
import { preferHugePages } from '../native.js';

const PAGE = 4096;
/** Of the pool, which is used from its start: enough for some thousands of voices. */
const POOL_BYTES = 4 * 2 ** 20;
const SCOPE_BYTES = 2 ** 20;

/** Leaves the contents alone, so other threads may be at work. */
function touch({ heap }: World, { start, bytes }: Region, most = Infinity): void {
  const end = start + Math.min(bytes, most);
  for (let at = start; at < end; at += PAGE) Atomics.add(heap.i32, at >> 2, 0);
}

/** Has the system supply the pages that notes will need first, lest they wait for them. Any thread. */
export function touchPages(world: World, wholePool: boolean): void {
  const { map } = world;
  touch(world, { start: map.buses, bytes: map.controlValues - map.buses }, POOL_BYTES);
  touch(world, { start: map.nodes, bytes: map.defs - map.nodes }, POOL_BYTES);
  touch(world, map.scopes, SCOPE_BYTES);
  const pool = wholePool ? map.pool : { ...map.pool, bytes: Math.min(map.pool.bytes, POOL_BYTES) };
  preferHugePages(world.heap, pool);
  touch(world, pool);
}
