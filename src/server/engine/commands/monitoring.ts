/** The commands that watch the threads and the nodes, and the one that chooses how many threads work. */
import { Node, NodeKind } from '../../../memory/records.js';
import { following } from '../../../pgroup/links.js';
import { Failure } from '../../protocol/failures.js';
import { Reply, Tag } from '../../protocol/words.js';
import type { Arguments } from '../arguments.js';
import type { Core, Handlers } from '../core.js';

/** Few enough to fit into a block even before V8 has optimised the walk. */
const NODES_PER_PAGE = 256;
/** Charged against the block's allowance, so that many clients' pages spread over several blocks. */
const STEPS_PER_VALUE = 32;

/** The root; or the node after the first of the arguments that is still there; or 0. */
function firstOfPage({ heap, tree }: Core, args: Arguments): number {
  if (args.remaining <= 0) return tree.root;
  while (args.remaining > 0) {
    const node = tree.find(args.int());
    if (node !== 0) return following(heap, node, tree.root);
  }
  return 0;
}

/** As `NODE_FIELDS` lists them, but with microseconds for the load, and nothing in the place of a group's def. */
function addNode(core: Core, node: number): void {
  const { heap, replies } = core;
  const isGroup = core.tree.isGroup(node);
  const runs = heap.get(node, isGroup ? Node.paused : Node.held) === 0;
  const isMeasured = heap.get(node, Node.timings) > 0;
  replies.int(core.idOf(node)).int(core.idOf(heap.get(node, Node.parent)));
  replies.int(heap.get(node, Node.kind) - NodeKind.synth);
  if (isGroup) replies.int(0);
  else replies.add(Tag.symbol, core.defs.nameOf(heap.get(node, Node.def)));
  if (isGroup || !runs) replies.int(0);
  else if (isMeasured) replies.floatBits(heap.i32[(node + Node.microseconds.offset) >> 2]);
  else replies.int(-1);
  replies.int(runs ? 1 : 0).int(!isGroup && runs && isMeasured ? heap.get(node, Node.parallel) : 0);
}

export const monitoringCommands: Handlers = {
  activeThreads(core, args) {
    const { scheduler, config } = core;
    if (args.remaining > 0) {
      if (args.tag !== Tag.int && args.tag !== Tag.float) return core.fail(Failure.wrongType);
      const count = args.int();
      if (count < 1) return core.fail(Failure.noThreads, count);
      // A piece that asks for more threads than this machine has must still play.
      scheduler.activeThreads = Math.min(count, config.threads);
    }
    core.answer(Reply['/activeThreads.reply']).int(scheduler.activeThreads).int(config.threads).send();
  },

  threadLoads(core) {
    const { threadLoads } = core.profiler;
    core.profiler.watch();
    const reply = core.answer(Reply['/threadLoads.reply']);
    for (let thread = 0; thread < threadLoads.length; thread++) reply.float(threadLoads, thread);
    reply.send();
  },

  nodeLoads(core, args) {
    core.profiler.watch();
    let node = firstOfPage(core, args);
    const reply = core.answer(Reply.nodeLoads);
    for (let count = 0; node !== 0 && count < NODES_PER_PAGE; count++) {
      addNode(core, node);
      node = following(core.heap, node, core.tree.root);
    }
    reply.int(node === 0 ? 0 : 1);
    args.spend(STEPS_PER_VALUE * reply.values);
    core.sendAnswer();
  },
};
