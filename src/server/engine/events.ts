/** Carries out what units asked for during a block. Audio thread. */
import { Buffer, Event, EventKind, Job, Node, NodeKind } from '../../memory/records.js';
import { applyDoneAction } from '../../pgroup/done-actions.js';
import { Reply, Tag } from '../protocol/words.js';
import type { Core } from './core.js';
import { Headroom, type ReplyWriter } from './reply-writer.js';

export function drainEvents(core: Core, job: number): void {
  const { heap } = core;
  const end = heap.get(job, Job.eventsEnd);
  for (let at = heap.get(job, Job.eventsStart); at < end; at += Event.bytes + 4 * heap.get(at, Event.count)) {
    carryOut(core, at);
  }
}

function carryOut(core: Core, event: number): void {
  const { heap, tree, replies } = core;
  const kind = heap.get(event, Event.kind);
  const node = heap.get(event, Event.node);
  const argument = heap.get(event, Event.argument);
  const text = heap.get(event, Event.text);
  switch (kind) {
    case EventKind.doneAction:
    case EventKind.startAction:
      return applyDoneAction(tree, node, argument, kind === EventKind.startAction);
    case EventKind.reply:
      if (!core.notifies) return;
      replies.begin(Reply.unitReply).add(Tag.text, text).int(core.idOf(node)).int(argument);
      return sendValues(core, event, Tag.float);
    case EventKind.print:
      replies.begin(Reply.unitPrint).add(Tag.text, text);
      // As bits, since only the text says which are floats.
      return sendValues(core, event, Tag.int);
    case EventKind.badOutput:
      report(core, node, Reply.badOutput).int(argument).send();
      return;
    case EventKind.disk:
      replies.begin(Reply.disk).int((argument - core.map.buffers) / Buffer.bytes);
      replies
        .int(heap.get(argument, Buffer.data))
        .int(heap.i32[(event + Event.bytes) >> 2])
        .send();
      return;
    case EventKind.fault:
      if (isPlaying(core, node)) endSynth(core, node, Reply.fault).int(argument).send();
      return;
    case EventKind.outOfMemory:
    case EventKind.heapFull:
      if (!isPlaying(core, node)) return;
      endSynth(core, node, kind === EventKind.heapFull ? Reply.heapFull : Reply.outOfMemory);
      replies.add(Tag.text, text).int(argument).send();
      return;
    case EventKind.heapPastQuarter:
      report(core, node, Reply.heapPastQuarter).add(Tag.text, text).int(argument).send();
      return;
  }
  const target = tree.find(argument);
  if (target === 0) return;
  if (kind === EventKind.free) tree.end(target);
  else tree.setRunning(target, kind === EventKind.resume);
}

function sendValues({ heap, replies }: Core, event: number, tag: number): void {
  const first = (event + Event.bytes) >> 2;
  const end = first + heap.get(event, Event.count);
  for (let at = first; at < end; at++) replies.add(tag, heap.i32[at]);
  replies.send(Headroom.chatter);
}

function isPlaying({ heap }: Core, node: number): boolean {
  return heap.get(node, Node.kind) === NodeKind.synth && heap.get(node, Node.ending) === 0;
}

/** Begins a report that names a synth. */
function report(core: Core, node: number, kind: number): ReplyWriter {
  const name = core.defs.nameOf(core.heap.get(node, Node.def));
  return core.replies.begin(kind).int(core.idOf(node)).add(Tag.symbol, name);
}

/** Ends a synth that cannot go on, and begins the report on it. */
function endSynth(core: Core, node: number, kind: number): ReplyWriter {
  core.tree.end(node);
  return report(core, node, kind);
}
