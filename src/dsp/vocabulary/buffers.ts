/** Finding and locking buffers. */
import {
  lockForReading,
  lockForWriting,
  unlockAfterReading,
  unlockAfterWriting,
} from '../../atomics-sync/rw-lock.js';
import { Buffer } from '../../memory/records.js';
import { type ViewOf, globals, target } from '../../memory/target.js';
import { type Float, type Int, addressOf, i32, select, view, when } from '../../wasm/index.js';
import { NOWHERE, type Reach } from '../builder/recording.js';
import type { Input } from '../builder/signal.js';
import type { Unit } from '../builder/unit.js';
import { synthOf } from '../runtime/context.js';

export type BufferView = ViewOf<typeof Buffer>;
export type BufferAccess = 'read' | 'write';

/** Numbers past the global buffers are the synth's LocalBufs. As in scsynth, any other number means buffer 0. */
export function findBuffer(frame: Int, number: Float): BufferView {
  const { map, config } = target();
  const { localBuffers, localBufferCount } = synthOf(frame);
  const index = i32(number).max(0);
  const local = index.sub(config.buffers);
  const global = select(local.lt(0), index, 0).mul(Buffer.bytes).add(map.buffers);
  return view(
    Buffer,
    select(local.below(localBufferCount), localBuffers.add(local.mul(Buffer.bytes)), global),
  );
}

/** The global buffer that an input names, if any. */
export const bufferReach = (number: Input): Reach =>
  number.originName === 'LocalBuf' ? NOWHERE : { first: number, count: 1 };

/** Holds a buffer's lock around `use`, in blocks where some job may write to a buffer beside another. */
export function lockBuffer<T>(buffer: BufferView, access: BufferAccess, use: () => T): T {
  const [lock, unlock] =
    access === 'read' ? [lockForReading, unlockAfterReading] : [lockForWriting, unlockAfterWriting];
  const locking = globals().lockBuffers.ne(0);
  when(locking, () => lock(addressOf(buffer.lock)));
  const result = use();
  when(locking, () => unlock(addressOf(buffer.lock)));
  return result;
}

/** Lends `use` the buffer that an input names, locked. Its `data` is 0 if it has no samples. */
export function withBuffer<T>(
  u: Unit,
  number: Input,
  access: BufferAccess,
  use: (buffer: BufferView) => T,
): T {
  u.locksBuffers(access, number.originName !== 'LocalBuf', bufferReach(number));
  const buffer = findBuffer(u.frame, number);
  return lockBuffer(buffer, access, () => use(buffer));
}
