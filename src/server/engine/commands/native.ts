/** The audio thread's share of the commands of compiled plug-ins. */
import { Globals } from '../../../memory/records.js';
import { Failure } from '../../protocol/failures.js';
import { Reply } from '../../protocol/words.js';
import type { Core, Handlers } from '../core.js';

/** The room for so many bytes of OSC, and the zeros that end a plug-in's reading if it goes on too far. */
export const roomForRaw = (bytes: number): number => bytes + 8;

/** Puts together OSC that has come as one integer for each of its words, in arguments from `first` on. */
export function copyRaw({ heap }: Core, first: number, bytes: number, address: number): void {
  let to = address >> 2;
  for (let i = 0; i < bytes; i += 4) heap.i32[to++] = heap.i32[first + (i >> 1) + 1];
  heap.i32[to] = heap.i32[to + 1] = 0;
}

/** Tells the control thread if plug-ins have printed anything, or begun a task. */
export function announceMail({ heap, map, replies }: Core): void {
  const flag = (map.globals + Globals.pluginMail.offset) >> 2;
  if (heap.i32[flag] === 0) return;
  // Cleared first, so that mail posted meanwhile raises it again.
  Atomics.store(heap.i32, flag, 0);
  if (!replies.begin(Reply.pluginMail).send()) Atomics.store(heap.i32, flag, 1);
}

export const nativeCommands: Handlers = {
  /** The number of bytes, then the words. */
  nativeCommand(core, args) {
    const bytes = args.int();
    const address = core.pool.alloc(roomForRaw(bytes));
    if (address === 0) return core.fail(Failure.poolFull, bytes);
    copyRaw(core, args.at, bytes, address);
    core.host?.command(address, bytes, core.client);
    core.pool.free(address);
    announceMail(core);
  },

  nativeStep(core, args) {
    core.host?.step(args.int());
    announceMail(core);
  },
};
