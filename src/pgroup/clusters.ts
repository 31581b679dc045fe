import { addCosts } from './outline.js';

/** Nanoseconds of synths that may hang on the side of a cluster. So much costs about as much as another fork. */
const MOST_SIDE_COST = 2000;

export type Clusters = ReturnType<typeof createClusters>;

/**
 * A cluster is a set of synths that depend on each other and run on one thread, such as a track's notes and
 * effects. It saves a fork, but what could have run side by side within it now runs in turn: that is its loss.
 * A union-find forest over the outline's items. Audio thread only. A closure for speed, like the outline.
 */
export function createClusters(cost: Int32Array, nodes: number) {
  const column = () => new Int32Array(nodes);
  const parents = column();
  /** 0 for a synth that follows no other of its cluster; else 1 more than the deepest that it follows. */
  const depths = column();
  /** For the root of each cluster: its greatest depth, and the costs of all, of its longest path, and of its sides. */
  const [deepest, total, path, side] = [column(), column(), column(), column()];
  /** The roots of a merge that is being proposed, and what they would come to. */
  const [proposed, isProposed] = [column(), new Uint8Array(nodes)];
  let [count, newDeepest, newTotal, newPath, newSide] = [0, 0, 0, 0, 0];
  let mostLoss = 0;

  function limitLoss(nanoseconds: number): void {
    mostLoss = nanoseconds;
  }

  /** Makes an item a cluster of its own. */
  function start(item: number): void {
    parents[item] = item;
    depths[item] = deepest[item] = side[item] = 0;
    total[item] = path[item] = cost[item];
  }

  /** A cluster's root is its last item. */
  function rootOf(item: number): number {
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  function beginMerge(): void {
    while (count > 0) isProposed[proposed[--count]] = 0;
    newDeepest = newTotal = newPath = newSide = 0;
  }

  /** Adds an item's cluster to the merge. Returns whether the loss is still small enough. */
  function propose(item: number): boolean {
    const root = rootOf(item);
    if (isProposed[root] !== 0) return true;
    isProposed[root] = 1;
    proposed[count++] = root;
    newDeepest = Math.max(newDeepest, deepest[root]);
    newPath = Math.max(newPath, path[root]);
    newTotal = addCosts(newTotal, total[root]);
    newSide = addCosts(newSide, side[root]);
    return count === 1 || newTotal - newPath <= mostLoss;
  }

  /** Joins the proposed clusters under a new item, unless it is one of many that follow the same source. */
  function merge(item: number, depth: number): boolean {
    const lengthens = depth > newDeepest;
    if (!lengthens && newSide + cost[item] > MOST_SIDE_COST) return false;
    for (let at = 0; at < count; at++) parents[proposed[at]] = item;
    depths[item] = depth;
    deepest[item] = Math.max(newDeepest, depth);
    total[item] = addCosts(newTotal, cost[item]);
    path[item] = addCosts(newPath, lengthens ? cost[item] : 0);
    side[item] = addCosts(newSide, lengthens ? 0 : cost[item]);
    return true;
  }

  /** Whether an item is all of its cluster. */
  const isAlone = (item: number) => parents[item] === item && depths[item] === 0;

  return { limitLoss, start, rootOf, beginMerge, propose, merge, isAlone, depths };
}
