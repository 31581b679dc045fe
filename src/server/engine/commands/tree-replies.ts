import { Def, Mapping, Node, Setting } from '../../../memory/records.js';
import { following } from '../../../pgroup/links.js';
import { DefInfo } from '../../protocol/layout.js';
import { NO_SYMBOL, Tag } from '../../protocol/words.js';
import type { Arguments } from '../arguments.js';
import type { Core } from '../core.js';
import type { ReplyWriter } from '../reply-writer.js';

/** Sends a node and all beneath it, with the arguments of /g_queryTree.reply, in a reply that has been begun. */
export function sendTree(
  core: Core,
  args: Arguments,
  reply: ReplyWriter,
  top: number,
  withControls: boolean,
): void {
  const { heap } = core;
  reply.int(withControls ? 1 : 0);
  for (let node = top; node !== 0 && !reply.overflowed; node = following(heap, node, top)) {
    reply.int(core.idOf(node));
    if (core.tree.isGroup(node)) {
      let children = 0;
      for (let child = heap.get(node, Node.head); child !== 0; child = heap.get(child, Node.next)) children++;
      reply.int(children);
    } else {
      reply.int(-1).add(Tag.symbol, core.defs.nameOf(heap.get(node, Node.def)));
      if (withControls) addControls(core, node);
    }
  }
  args.spend(reply.values);
  core.sendAnswer();
}

function addControls(core: Core, node: number): void {
  const { heap, replies, synths } = core;
  const def = heap.get(node, Node.def);
  const labels = heap.get(core.defs.info(def), DefInfo.labels) >> 2;
  const count = heap.get(def, Def.controlCount);
  replies.int(count);
  for (let index = 0; index < count; index++) {
    const label = heap.i32[labels + index];
    if (label === NO_SYMBOL) replies.int(index);
    else replies.add(Tag.symbol, label);

    const setting = synths.setting(node, index);
    const mapping = heap.get(setting, Setting.mapping);
    if (mapping === Mapping.none) replies.floatBits(synths.controlBits(node, index));
    else
      replies.add(
        mapping === Mapping.audioBus ? Tag.audioBus : Tag.controlBus,
        heap.get(setting, Setting.bus),
      );
  }
}
