/** What the commands that add and move nodes share. */
import { Node } from '../../../memory/records.js';
import { AddAction, TreeError } from '../../../pgroup/tree.js';
import { Failure } from '../../protocol/failures.js';
import type { Arguments } from '../arguments.js';
import type { Core } from '../core.js';

/** The node that an add action refers to; or 0, having failed. */
export function findTarget(core: Core, action: number, id: number, last: number = AddAction.replace): number {
  if (action >= AddAction.head && action <= last)
    return action <= AddAction.tail ? core.group(id) : core.node(id);
  core.fail(Failure.addAction, action);
  return 0;
}

/** Reports a `TreeError` about the node `id`, whose target was found. */
export function failToPlace(core: Core, error: number, id: number): void {
  if (error === TreeError.duplicateId) core.fail(Failure.duplicateId, id);
  else if (error === TreeError.reservedId) core.fail(Failure.reservedId, id);
  else if (error === TreeError.tooManyNodes) core.fail(Failure.tooManyNodes);
  else if (error === TreeError.cycle) core.fail(Failure.intoItself, id);
  else core.fail(Failure.rootGroup);
}

/** Returns whether the node could move. */
export function move(
  core: Core,
  args: Arguments,
  node: number,
  action: number,
  target: number,
  reorder = false,
): boolean {
  // The tree looks for a cycle all the way up.
  for (let above = target; above !== 0; above = core.heap.get(above, Node.parent)) args.spend(1);
  const error = reorder ? core.tree.reorder(node, action, target) : core.tree.move(node, action, target);
  if (error !== 0) failToPlace(core, error, core.idOf(node));
  return error === 0;
}
