/** Commands on nodes of any kind. As in scsynth, a list stops at its first failure. */
import { Def, Node } from '../../../memory/records.js';
import { AddAction } from '../../../pgroup/tree.js';
import { Failure } from '../../protocol/failures.js';
import { Reply } from '../../protocol/words.js';
import type { Arguments } from '../arguments.js';
import type { Core, Handler, Handlers } from '../core.js';
import { findTarget, move } from './placing.js';
import { sendTree } from './tree-replies.js';

function eachNode(act: (core: Core, node: number, args: Arguments) => void): Handler {
  return (core, args) => {
    while (args.remaining > 0) {
      const node = core.node(args.int());
      if (node === 0) return;
      act(core, node, args);
    }
  };
}

/** scsynth passes over a pair with a missing node in silence. */
function moveBeside(action: number): Handler {
  return (core, args) => {
    while (args.remaining > 0) {
      const node = core.tree.find(args.int());
      const target = core.tree.find(args.int());
      if (node !== 0 && target !== 0 && !move(core, args, node, action, target)) return;
    }
  };
}

export const nodeCommands: Handlers = {
  n_free: eachNode((core, node) => core.tree.free(node)),
  n_run: eachNode((core, node, args) => core.tree.setRunning(node, args.int() !== 0)),
  n_query: eachNode((core, node) => core.notify(Reply['/n_info'], node)),
  n_trace: eachNode((core, node, args) => {
    const units = core.tree.isGroup(node) ? 0 : core.heap.get(core.heap.get(node, Node.def), Def.unitCount);
    sendTree(core, args, core.answer(Reply.trace).int(units), node, true);
  }),
  n_before: moveBeside(AddAction.before),
  n_after: moveBeside(AddAction.after),

  n_order(core, args) {
    let action = args.int();
    let target = findTarget(core, action, args.int(), AddAction.after);
    if (target === 0) return;
    let id = 0;
    let found = false;
    while (args.remaining > 0) {
      id = args.int();
      const node = core.tree.find(id);
      if (node === 0) continue;
      found = true;
      if (!move(core, args, node, action, target, true)) return;
      action = AddAction.after;
      target = node;
    }
    if (!found) core.fail(Failure.nodeNotFound, id);
  },
};
