// Watches what the control thread takes and gives back.
import { mock } from 'node:test';
import { Allocator } from '../../src/server/control/allocator.js';
import { WaitingRoom } from '../../src/server/control/waiting-room.js';

/** A larger block is refused, as if memory were full, since zeroing it would take most of the time. */
const LARGEST_BLOCK = 2 ** 18;

/** Runs `work`, and returns what it has left taken: blocks of samples or controls, and places of waiting commands. */
export async function leftBy(work: () => Promise<void>) {
  const blocks = new Set<number>();
  let waiting = 0;
  const { alloc, free } = Allocator.prototype;
  const { enter, leave } = WaitingRoom.prototype;
  mock.method(Allocator.prototype, 'alloc', function (this: Allocator, bytes: number) {
    const address = bytes > LARGEST_BLOCK ? 0 : alloc.call(this, bytes);
    if (address !== 0) blocks.add(address);
    return address;
  });
  mock.method(Allocator.prototype, 'free', function (this: Allocator, address: number) {
    blocks.delete(address);
    free.call(this, address);
  });
  mock.method(WaitingRoom.prototype, 'enter', function (this: WaitingRoom, bytes: number) {
    waiting++;
    enter.call(this, bytes);
  });
  mock.method(WaitingRoom.prototype, 'leave', function (this: WaitingRoom, bytes: number) {
    waiting--;
    leave.call(this, bytes);
  });
  await work().finally(() => mock.reset());
  return { blocks: blocks.size, waiting };
}
