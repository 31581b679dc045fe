/** The links between `Node` records. Nothing here recurses, since groups may nest thousands deep. */
import type { Heap } from '../memory/heap.js';
import type { MemoryMap } from '../memory/memory-map.js';
import { Node } from '../memory/records.js';

const NODE_SHIFT = Math.log2(Node.bytes);

/** The place of a node's record, for arrays with an element for each. */
export function indexOfNode(map: MemoryMap, node: number): number {
  return (node - map.nodes) >> NODE_SHIFT;
}

/** Puts a node into `parent`, after `previous`, or at the head if that is 0. */
export function link(heap: Heap, node: number, parent: number, previous: number): void {
  const next = previous === 0 ? heap.get(parent, Node.head) : heap.get(previous, Node.next);
  heap.set(node, Node.parent, parent);
  join(heap, parent, previous, node);
  join(heap, parent, node, next);
}

export function unlink(heap: Heap, node: number): void {
  join(heap, heap.get(node, Node.parent), heap.get(node, Node.previous), heap.get(node, Node.next));
  heap.set(node, Node.parent, 0);
  heap.set(node, Node.previous, 0);
  heap.set(node, Node.next, 0);
}

function join(heap: Heap, parent: number, left: number, right: number): void {
  if (left === 0) heap.set(parent, Node.head, right);
  else heap.set(left, Node.next, right);
  if (right === 0) heap.set(parent, Node.tail, left);
  else heap.set(right, Node.previous, left);
}

/** Whether `node` is `group` or lies somewhere beneath it. */
export function isWithin(heap: Heap, node: number, group: number): boolean {
  while (node !== 0 && node !== group) node = heap.get(node, Node.parent);
  return node !== 0;
}

/** Whether a group around this node is paused. */
export function isInPausedGroup(heap: Heap, node: number): boolean {
  do node = heap.get(node, Node.parent);
  while (node !== 0 && heap.get(node, Node.paused) === 0);
  return node !== 0;
}

/** The node after this one in a walk of `top` that meets each group before its children; 0 at the end. */
export function following(heap: Heap, node: number, top: number): number {
  if (heap.get(node, Node.head) !== 0) return heap.get(node, Node.head);
  for (; node !== top; node = heap.get(node, Node.parent)) {
    const next = heap.get(node, Node.next);
    if (next !== 0) return next;
  }
  return 0;
}
