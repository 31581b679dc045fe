import { ClaimAccess, Space } from '../memory/footprint.js';
import type { World } from '../memory/world.js';
import type { BusOwners } from './bus-owners.js';
import type { Clusters } from './clusters.js';
import {
  ALL,
  BARRIER,
  MOST_USES,
  UNKNOWN,
  accessOf,
  createUseLister,
  numberOf,
  spaceOf,
  useOf,
} from './uses.js';

/** Phases count on from plan to plan, so that the table need not be cleared, until they get this high. */
const HIGHEST_PHASE = 2 ** 29;
const USERS_PER_NODE = 8;

export type Conflicts = ReturnType<typeof createConflicts>;

/**
 * Gives each synth of a stretch a phase and a cluster. Two that conflict lie in phases of their own order, or
 * in one cluster at depths of their own order. So the clusters of a phase commute, and running phase after phase
 * keeps the serial result. Audio thread only. A closure for speed, like the outline.
 */
export function createConflicts(world: World, clusters: Clusters, owners: BusOwners) {
  /** The words of the table for one use: its latest phase, its users there, and the greatest depth among them. */
  const [PHASE, USERS, DEPTH, CELL_WORDS] = [0, 1, 2, 4];
  /** In place of a list of users: whatever conflicts with them waits for the next phase. */
  const CROWD = -1;
  const { read: READ, add: ADD, write: WRITE } = ClaimAccess;
  const { beginMerge, propose, merge, depths } = clusters;
  const listUses = createUseLister(world);
  const [uses, otherUses] = [new Int32Array(MOST_USES), new Int32Array(MOST_USES)];
  const table = new Int32Array(useOf(Space.nodes, 0, 0) * CELL_WORDS);
  /** Lists of items, which end with entry 0. */
  const users = new Int32Array(USERS_PER_NODE * world.config.nodes);
  const nextUser = new Int32Array(users.length);
  let lastUser = 0;
  /** The cells that the synth in hand conflicts with in the `latest` phase that has any. */
  const cells = new Int32Array(6 * MOST_USES);
  let [cellCount, latest] = [0, 0];
  /** The phase before the stretch, that of its last barrier, and its highest so far. */
  let [base, floor, top] = [0, 0, 0];
  /** Bits for the spaces in which any synth of this plan has changed something, or used an unknown number. */
  let [changedSpaces, vagueSpaces] = [0, 0];
  let seeded = false;

  function beginPlan(generatorsMatter: boolean): void {
    seeded = generatorsMatter;
    changedSpaces = vagueSpaces = 0;
  }

  function beginStretch(): void {
    if (top > HIGHEST_PHASE) {
      table.fill(0);
      top = 0;
    }
    base = floor = top;
    lastUser = 0;
  }

  function lookAt(space: number, number: number, access: number): void {
    let cell = useOf(space, number, READ) * CELL_WORDS;
    for (let other: number = READ; other <= WRITE; other++, cell += CELL_WORDS) {
      if (table[cell + PHASE] < latest || (other === access && access !== WRITE)) continue;
      if (table[cell + PHASE] > latest) cellCount = 0;
      latest = table[cell + PHASE];
      cells[cellCount++] = cell;
    }
  }

  /** Tries to put an item into one cluster with the users of `cells`. Either way, no list is walked again. */
  function join(item: number, node: number): boolean {
    let depth = 0;
    let fits = true;
    beginMerge();
    for (let at = 0; at < cellCount && fits; at++) {
      depth = Math.max(depth, table[cells[at] + DEPTH] + 1);
      let entry = table[cells[at] + USERS];
      while (entry > 0 && propose(users[entry])) entry = nextUser[entry];
      fits = entry === 0;
    }
    fits &&= merge(item, depth);
    for (let at = 0; at < cellCount; at++) {
      if (fits) {
        nextUser[table[cells[at] + USERS]] = 0;
        owners.claim((cells[at] / CELL_WORDS) | 0, node);
      } else table[cells[at] + USERS] = CROWD;
    }
    return fits;
  }

  function note(use: number, item: number): void {
    const cell = use * CELL_WORDS;
    const all = useOf(spaceOf(use), ALL, accessOf(use)) * CELL_WORDS;
    table[all + PHASE] = Math.max(table[all + PHASE], latest);
    table[all + USERS] = CROWD;
    if (table[cell + PHASE] > latest) return;
    // Whatever conflicts with the earlier users will follow a writer, and so follow them.
    if (accessOf(use) === WRITE)
      table[cell + (READ - WRITE) * CELL_WORDS + PHASE] = table[cell + (ADD - WRITE) * CELL_WORDS + PHASE] =
        0;
    if (table[cell + PHASE] < latest) table[cell + USERS] = table[cell + DEPTH] = 0;
    table[cell + PHASE] = latest;
    table[cell + DEPTH] = Math.max(table[cell + DEPTH], depths[item]);
    if (table[cell + USERS] === CROWD || lastUser + 1 === users.length) {
      table[cell + USERS] = CROWD;
      return;
    }
    users[++lastUser] = item;
    nextUser[lastUser] = table[cell + USERS];
    table[cell + USERS] = lastUser;
  }

  /** The phase of the stretch's next synth, counted from 1. That of a barrier, which is alone there, is negated. */
  function place(item: number, node: number): number {
    const count = listUses(node, uses, seeded);
    clusters.start(item);
    if (count === BARRIER) {
      floor = ++top;
      return base - top;
    }
    latest = floor + 1;
    cellCount = 0;
    for (let at = 0; at < count; at++) {
      const space = spaceOf(uses[at]);
      const number = numberOf(uses[at]);
      lookAt(space, number === UNKNOWN ? ALL : number, accessOf(uses[at]));
      if (vagueSpaces & (1 << space)) lookAt(space, UNKNOWN, accessOf(uses[at]));
    }
    if (cellCount > 0 && !join(item, node)) latest++;
    for (let at = 0; at < count; at++) {
      const use = uses[at];
      note(use, item);
      if (accessOf(use) !== READ) changedSpaces |= 1 << spaceOf(use);
      if (numberOf(use) === UNKNOWN) vagueSpaces |= 1 << spaceOf(use);
    }
    top = Math.max(top, latest);
    return latest - base;
  }

  /** Lists the uses that could conflict with a synth of this plan. */
  function listTelling(node: number, list: Int32Array): number {
    const count = listUses(node, list, seeded);
    let kept = 0;
    for (let at = 0; at < count; at++)
      if (accessOf(list[at]) !== READ || changedSpaces & (1 << spaceOf(list[at]))) list[kept++] = list[at];
    return count === BARRIER ? BARRIER : kept;
  }

  /** Whether a new synth conflicts with just the synths that a planned one does, and not with that one. */
  function areTwins(node: number, planned: number): boolean {
    const count = listTelling(node, uses);
    if (count === BARRIER || listTelling(planned, otherUses) !== count) return false;
    let read = 0;
    let added = 0;
    for (let at = 0; at < count; at++) {
      if (uses[at] !== otherUses[at] || accessOf(uses[at]) === WRITE) return false;
      if (accessOf(uses[at]) === ADD) added |= 1 << spaceOf(uses[at]);
      else read |= 1 << spaceOf(uses[at]);
    }
    return (read & added) === 0;
  }

  return { beginPlan, beginStretch, place, areTwins };
}
