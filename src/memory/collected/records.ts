/**
 * The records of collected heaps: see docs/collected-heap.md. Three parties use them. The *unit* is whichever thread
 * runs the heap's synth, during a block. The *audio thread* acts between blocks. The *collector* acts from when
 * `Registry.job` is set until it clears it, and those two atomic stores order everything that passes to and from it.
 */
import { WakeUp } from '../../atomics-sync/wake-up.js';
import { CACHE_LINE, alignUp, struct } from '../../wasm/struct.js';
import { TLSF_BYTES } from '../tlsf.js';

/** How many times its first size a space of a write-barrier heap may become. */
export const MOST_GROWTH = 8;

/** One for the server. The collector's `WakeUp` follows, and then a `Shared` for each collector and power of two. */
export const Registry = struct(
  {
    /** The list of heaps, in no fixed order. Units hold `lock` to add to it, or to change a `Shared`. */
    first: 'i32',
    lock: 'i32',
    /** The heap that the collector is to work on, or 0. */
    job: 'i32',
    /** If not 0, the job is only to prepare so many buffers of the heap's `Shared`. */
    preparing: 'i32',
    /** The collector has begun the job. If its successor finds this set, the job was cut off. */
    begun: 'i32',
  },
  CACHE_LINE,
);

/**
 * What the heaps of one size and collector share. The addresses of its buffers follow: the one snapshot buffer, or
 * a spare shadow block for each segment that such a heap has come to have.
 */
export const Shared = struct({
  users: 'i32',
  buffers: 'i32',
  /** How many of them the collector has zeroed. */
  prepared: 'i32',
  /** How long a full snapshot takes, or 0 until the collector has measured that. */
  worstNanoseconds: 'i32',
});
export const SHARED_BYTES = Shared.bytes + 4 * MOST_GROWTH;
export const POWERS = 32;
export const SHARED_OFFSET = Registry.bytes + WakeUp.bytes();
export const REGISTRY_BYTES = SHARED_OFFSET + 2 * POWERS * SHARED_BYTES;

/** A unit's heap. Its two `Space`s follow, then its `Segment`s, then the copy of its roots. */
export const CollectedHeap = struct(
  {
    next: 'i32',
    hasBarrier: 'i32',
    shared: 'i32',
    /** The unit's state. */
    roots: 'i32',
    rootBytes: 'i32',
    segments: 'i32',
    /** Its synth has gone. The audio thread frees it, as soon as the collector is not at work on it. */
    ended: 'i32',
    /** Its unit has run since the last snapshot, and so may have made garbage. */
    ran: 'i32',
    /** How many blocks the collector has returned that the unit has yet to free. Until then, no new snapshot. */
    garbage: 'i32',
    /** The block of the last snapshot, and how many segments there were. */
    takenIn: 'i32',
    takenSegments: 'i32',
    /** A collector died at work on it, so its tables cannot be trusted and it is never collected again. */
    abandoned: 'i32',
  },
  CACHE_LINE,
);

/** The half of a heap for records, or for samples. Its allocator follows. Only the unit writes it, but for `fresh`. */
export const Space = struct({
  /** Each segment has 2 to this power bytes. */
  power: 'i32',
  /** Blocks start on multiples of 2 to this power bytes. */
  grainPower: 'i32',
  segments: 'i32',
  /** Bytes allocated since the last snapshot. */
  fresh: 'i32',
  /** The text that names it in reports, and whether it has been reported as a quarter full. */
  name: 'i32',
  warned: 'i32',
});
export const RECORD_GRAIN_POWER = 5;
export const SAMPLE_GRAIN_POWER = 8;

/** A stack's entry: the address and the size of a block. */
export const Entry = struct({ at: 'i32', size: 'i32' });

/** One unbroken part of a space. */
export const Segment = struct(
  {
    /** These never change. `scanned` is 1 for records, and `table` has a word of the collector's for each grain. */
    space: 'i32',
    start: 'i32',
    scanned: 'i32',
    table: 'i32',

    /** The unit's. No block lies beyond `used`. The stack lists what it has allocated since the last snapshot. */
    used: 'i32',
    stack: 'i32',
    stackCount: 'i32',
    /** Its shadow block, or 0; and how much of that has been zeroed. An unwritten word is 0. */
    shadow: 'i32',
    cleanBytes: 'i32',

    /** Those five, as of the last snapshot. The collector leaves the garbage on the stack, for the unit to free. */
    takenUsed: 'i32',
    takenStack: 'i32',
    takenCount: 'i32',
    takenShadow: 'i32',
    takenCleanBytes: 'i32',

    /** What the collector scans in place of the segment: the snapshot buffer, or its own lasting snapshot. */
    copy: 'i32',
    /** For how many of the segment's bytes the collector has zeroed its table and lasting snapshot. */
    knownBytes: 'i32',
  },
  CACHE_LINE,
);

/** Within a `CollectedHeap`. */
const SPACE_BYTES = alignUp(Space.bytes + TLSF_BYTES, CACHE_LINE);
export const RECORDS_OFFSET = CollectedHeap.bytes;
export const SAMPLES_OFFSET = RECORDS_OFFSET + SPACE_BYTES;
export const SEGMENTS_OFFSET = SAMPLES_OFFSET + SPACE_BYTES;
export const ROOTS_OFFSET = SEGMENTS_OFFSET + 2 * MOST_GROWTH * Segment.bytes;

/** Ahead of a segment in its block of the pool: room for the first header. */
export const SEGMENT_LEAD = CACHE_LINE;

/** About what a new heap takes from the pool, if it is the first of its kind. A `samplePower` of 0 stands for none. */
export function poolBytesOf(hasBarrier: boolean, recordPower: number, samplePower: number): number {
  const withTables = (power: number, grainPower: number) =>
    2 ** power + 2 ** (power - grainPower) * (2 * Entry.bytes + 4);
  const copies = (hasBarrier ? 3 : 1) * 2 ** recordPower;
  const samples = samplePower === 0 ? 0 : withTables(samplePower, SAMPLE_GRAIN_POWER);
  return ROOTS_OFFSET + withTables(recordPower, RECORD_GRAIN_POWER) + copies + samples;
}
