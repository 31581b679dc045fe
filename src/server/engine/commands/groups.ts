import { following } from '../../../pgroup/links.js';
import { AddAction } from '../../../pgroup/tree.js';
import { Reply } from '../../protocol/words.js';
import type { Arguments } from '../arguments.js';
import type { Core, Handler, Handlers } from '../core.js';
import { failToPlace, findTarget, move } from './placing.js';
import { sendTree } from './tree-replies.js';

function newGroups(parallel: boolean): Handler {
  return (core, args) => {
    while (args.remaining > 0) {
      const id = args.int();
      const action = args.int();
      const target = findTarget(core, action, args.int());
      if (target === 0) return;
      const node = core.tree.addGroup(id, action, target, parallel);
      if (node < 0) return failToPlace(core, node, id);
    }
  };
}

function moveInto(action: number): Handler {
  return (core, args) => {
    while (args.remaining > 0) {
      const group = core.group(args.int());
      const node = group === 0 ? 0 : core.node(args.int());
      if (node === 0 || !move(core, args, node, action, group)) return;
    }
  };
}

function eachGroup(act: (core: Core, group: number, args: Arguments) => void): Handler {
  return (core, args) => {
    while (args.remaining > 0) {
      const group = core.group(args.int());
      if (group === 0) return;
      act(core, group, args);
    }
  };
}

export const groupCommands: Handlers = {
  g_new: newGroups(false),
  p_new: newGroups(true),
  g_head: moveInto(AddAction.head),
  g_tail: moveInto(AddAction.tail),
  g_freeAll: eachGroup((core, group) => core.tree.freeAll(group)),
  g_deepFree: eachGroup((core, group, args) => {
    core.tree.deepFree(group);
    for (let left = group; left !== 0; left = following(core.heap, left, group)) args.spend(1);
  }),
  g_dumpTree: eachGroup((core, group, args) =>
    sendTree(core, args, core.answer(Reply.tree), group, args.int() !== 0),
  ),
  g_queryTree: eachGroup((core, group, args) =>
    sendTree(core, args, core.answer(Reply['/g_queryTree.reply']), group, args.int() !== 0),
  ),
};
