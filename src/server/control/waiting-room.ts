import { LIMITS, beyond } from '../../limits.js';
import type { Argument } from '../osc/decode.js';

/** About what an argument's object takes on the heap. */
const ARGUMENT_BYTES = 64;

/** The memory that a command's arguments hold on to. */
export function bytesOf(list: readonly Argument[]): number {
  let bytes = ARGUMENT_BYTES * list.length;
  for (const argument of list)
    if (argument.type === 's' || argument.type === 'b') bytes += argument.value.length;
  return bytes;
}

/** Counts the slow commands that wait at one place, so that they cannot fill the heap. Control thread. */
export class WaitingRoom {
  count = 0;
  #bytes = 0;

  /** Why a command of this size may not enter, if so. */
  objection(bytes: number): string | undefined {
    const { waitingCommands, waitingBytes } = LIMITS;
    if (this.count >= waitingCommands.most)
      return `too many commands are waiting: ${beyond(waitingCommands)}`;
    if (this.#bytes + bytes > waitingBytes.most) return `too much is waiting: ${beyond(waitingBytes)}`;
  }

  enter(bytes: number): void {
    this.count++;
    this.#bytes += bytes;
  }

  leave(bytes: number): void {
    this.count--;
    this.#bytes -= bytes;
  }
}
