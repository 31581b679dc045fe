import { Node, NodeKind } from '../memory/records.js';
import { Ending, type Tree } from './tree.js';

/** The names of sclang's `Done`. */
export const DoneAction = {
  pauseSelf: 1,
  freeSelf: 2,
  freeSelfAndPrev: 3,
  freeSelfAndNext: 4,
  freeSelfAndFreeAllInPrev: 5,
  freeSelfAndFreeAllInNext: 6,
  freeSelfToHead: 7,
  freeSelfToTail: 8,
  freeSelfPausePrev: 9,
  freeSelfPauseNext: 10,
  freeSelfAndDeepFreePrev: 11,
  freeSelfAndDeepFreeNext: 12,
  freeAllInGroup: 13,
  freeGroup: 14,
  freeSelfResumeNext: 15,
} as const;

/**
 * Carries out a done action that a synth raised in the block just run. Audio thread only, after the block
 * and before any node is added. Nodes are marked for `Tree.reap`, but groups are emptied at once, as in scsynth.
 */
export function applyDoneAction(tree: Tree, node: number, action: number, sparesSelf = false): void {
  const { heap } = tree;
  if (action < DoneAction.pauseSelf || action > DoneAction.freeSelfResumeNext) return;
  // An earlier action of this block removed the synth, so in the serial order it would not have run.
  if (heap.get(node, Node.kind) === NodeKind.unused || heap.get(node, Node.ending) === Ending.thisBlock)
    return;
  if (action === DoneAction.pauseSelf) return sparesSelf ? undefined : tree.pauseSelf(node);
  // The others may have held or released synths in mid-block.
  if (action !== DoneAction.freeSelf && action !== DoneAction.freeGroup) tree.changed = true;

  const previous = heap.get(node, Node.previous);
  const next = heap.get(node, Node.next);
  if (!sparesSelf) tree.end(node);
  switch (action) {
    case DoneAction.freeSelfAndPrev:
    case DoneAction.freeSelfAndFreeAllInPrev:
    case DoneAction.freeSelfAndDeepFreePrev:
      return freeNeighbour(tree, previous, action, Ending.nextBlock);
    case DoneAction.freeSelfAndNext:
    case DoneAction.freeSelfAndFreeAllInNext:
    case DoneAction.freeSelfAndDeepFreeNext:
      return freeNeighbour(tree, next, action, Ending.thisBlock);
    case DoneAction.freeSelfToHead:
      return endToHead(tree, previous);
    case DoneAction.freeSelfToTail:
      return endToTail(tree, next);
    case DoneAction.freeAllInGroup:
      endToHead(tree, previous);
      return endToTail(tree, next);
    case DoneAction.freeGroup:
      return tree.end(heap.get(node, Node.parent));
    case DoneAction.freeSelfPausePrev:
      if (previous !== 0) tree.setRunning(previous, false);
      return;
    case DoneAction.freeSelfPauseNext:
    case DoneAction.freeSelfResumeNext:
      if (next !== 0) tree.setRunning(next, action === DoneAction.freeSelfResumeNext);
  }
}

function freeNeighbour(tree: Tree, node: number, action: number, when: number): void {
  if (node === 0) return;
  if (!tree.isGroup(node) || action <= DoneAction.freeSelfAndNext) tree.end(node, when);
  else if (action <= DoneAction.freeSelfAndFreeAllInNext) tree.freeAll(node);
  else tree.deepFree(node);
}

function endToHead(tree: Tree, node: number): void {
  for (; node !== 0; node = tree.heap.get(node, Node.previous)) tree.end(node, Ending.nextBlock);
}

function endToTail(tree: Tree, node: number): void {
  for (; node !== 0; node = tree.heap.get(node, Node.next)) tree.end(node, Ending.thisBlock);
}
