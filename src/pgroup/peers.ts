import type { World } from '../memory/world.js';
import { spread } from './hash.js';
import { indexOfNode } from './links.js';

export const NO_PEERS = 0;

/**
 * Peers are voices of one def in one pool, so that any may take the place of any other. Each set of peers is a
 * list in the order of the plan. Audio thread only. A closure for speed, like the outline.
 */
export function createPeers({ map, config: { nodes } }: World) {
  const column = () => new Int32Array(nodes + 1);
  /** Open addressing, from a pool and a def to a set. */
  const table = new Int32Array(2 ** (33 - Math.clz32(nodes)));
  /** For each set, from 1: its slot in the table, its pool and def, and its last node or 0. */
  const [slots, pools, defs, lasts] = [column(), column(), column(), column()];
  let count = 0;
  /** For each node: its neighbours in the list, or 0. */
  const [earlier, later] = [column(), column()];

  function clear(): void {
    for (; count > 0; count--) table[slots[count]] = 0;
  }

  /** The set for a pool and a def, which may be new and empty; or `NO_PEERS` if there are too many sets. */
  function find(pool: number, def: number): number {
    let slot = spread(def + pool, table.length);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1))
      if (pools[table[slot]] === pool && defs[table[slot]] === def) return table[slot];
    if (count === nodes) return NO_PEERS;
    table[slot] = ++count;
    slots[count] = slot;
    pools[count] = pool;
    defs[count] = def;
    lasts[count] = 0;
    return count;
  }

  function link(set: number, first: number, second: number): void {
    if (first !== 0) later[indexOfNode(map, first)] = second;
    if (second !== 0) earlier[indexOfNode(map, second)] = first;
    else lasts[set] = first;
  }

  function push(set: number, node: number): void {
    link(set, lasts[set], node);
    link(set, node, 0);
  }

  /** Takes a node out. The last one fills its place, and is returned. */
  function remove(set: number, node: number): number {
    const last = lasts[set];
    link(set, earlier[indexOfNode(map, last)], 0);
    if (last === node) return last;
    link(set, earlier[indexOfNode(map, node)], last);
    link(set, last, later[indexOfNode(map, node)]);
    return last;
  }

  return { clear, find, push, remove, lasts };
}
