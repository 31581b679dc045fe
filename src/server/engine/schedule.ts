/** Keeps timed packets in the pool until they are due. Audio thread. */
import { Command } from '../protocol/commands.js';
import { Failure } from '../protocol/failures.js';
import { Message, Packet, Reply } from '../protocol/words.js';
import type { Core } from './core.js';
import { Headroom } from './reply-writer.js';

/** Copies the packet that starts at word `packet`, for `time[0]`. If there is no room, it fails as a whole. */
export function schedule(core: Core, packet: number, time: Float64Array): void {
  const { i32 } = core.heap;
  const length = i32[packet + Packet.length];
  if (length === Packet.messages) return;
  const copy = core.bundles.full ? 0 : core.pool.alloc(4 * length);
  if (copy !== 0) {
    i32.copyWithin(copy >> 2, packet, packet + length);
    return core.bundles.push(copy, time);
  }
  core.client = i32[packet + Packet.client];
  core.command = Command.none;
  core.silences = 0;
  core.fail(core.bundles.full ? Failure.queueFull : Failure.poolFull, 4 * length);
  dropTickets(core, packet);
}

export function clearSchedule(core: Core): void {
  while (core.bundles.size > 0) {
    const address = core.bundles.pop();
    dropTickets(core, address >> 2);
    core.pool.free(address);
  }
}

function dropTickets({ heap: { i32 }, replies }: Core, packet: number): void {
  const end = packet + i32[packet + Packet.length];
  for (let at = packet + Packet.messages; at < end; at += i32[at + Message.length]) {
    if (i32[at + Message.command] !== Command.ticket) continue;
    replies
      .begin(Reply.dropped)
      .int(i32[at + Message.arguments + 1])
      .send(Headroom.essential);
  }
}
