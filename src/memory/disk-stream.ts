/** What streaming units and the disk thread share. The buffer's samples are the ring between them. */
import { CACHE_LINE, struct } from '../wasm/struct.js';

/** Lies after a global buffer's samples, so it starts as zeros with them and is freed with them. */
export const DiskStream = struct(
  {
    /** DiskOut writes these three. The count of its frames wraps, and is stored atomically after them. */
    recorded: 'i32',
    /** The frame that it writes next. */
    head: 'i32',
    /** The block in which it last ran. */
    recordedIn: 'i32',
    /** The disk thread writes these three: its own count and place, which follow DiskOut's. */
    saved: 'i32',
    tail: 'i32',
    /** One more than the frame at which the latest refill ran out of file; 0 while none has. */
    end: 'i32',
    /** `end`, as a reader saw it when it last went from one half to the other. */
    endAhead: 'i32',
  },
  CACHE_LINE,
);

/** What a unit asks of the disk thread: to save, or to refill, with the flags after that. */
export const DiskRequest = { save: 0, refill: 1, secondHalf: 2, looping: 4 } as const;
