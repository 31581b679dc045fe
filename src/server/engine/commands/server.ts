import { Reply } from '../../protocol/words.js';
import { type Handlers, Meter } from '../core.js';
import { Headroom } from '../reply-writer.js';
import { clearSchedule } from '../schedule.js';

const ErrorMode = { off: 0, on: 1, offInPacket: -1, onInPacket: -2 } as const;

export const serverCommands: Handlers = {
  /** Stands for a command that the control thread carries out, and tells it that its turn has come. */
  ticket(core, args) {
    core.replies.begin(Reply.reached).int(args.int()).send(Headroom.essential);
  },

  status(core) {
    const { tree, meters } = core;
    const reply = core.answer(Reply.status);
    reply.int(core.unitCount).int(tree.synthCount).int(tree.groupCount).int(core.defs.count);
    reply.float(meters, Meter.averageLoad).float(meters, Meter.peakLoad).float(meters, Meter.drift).send();
  },

  /** As `AUDIO_METRICS` lists them. */
  metrics(core) {
    const { tree, meters } = core;
    const reply = core.answer(Reply.metrics);
    reply.int(meters[Meter.periods] | 0).int(meters[Meter.latePeriods] | 0);
    reply.float(meters, Meter.averageLoad).float(meters, Meter.peakLoad).float(meters, Meter.worstLoad);
    reply.int(tree.synthCount).int(tree.groupCount).int(core.bundles.size).int(core.pool.freeBytes());
    reply
      .int(meters[Meter.lateBundles] | 0)
      .int(core.defs.count)
      .int(core.scheduler.activeThreads)
      .send();
  },

  rtMemoryStatus(core) {
    core
      .answer(Reply['/rtMemoryStatus.reply'])
      .int(core.pool.freeBytes())
      .int(core.pool.largestFree())
      .send();
  },

  error(core, args) {
    const mode = args.int();
    if (mode === ErrorMode.offInPacket) core.silences++;
    else if (mode === ErrorMode.onInPacket) core.silences = Math.max(0, core.silences - 1);
    else if (mode >= ErrorMode.off) core.reportsErrors = mode !== ErrorMode.off;
  },

  clearSched: clearSchedule,
};
