import { LIMITS } from '../../limits.js';
import {
  BUNDLE_HEADER_BYTES,
  TOO_MANY_VALUES,
  bundleTime,
  checkDepth,
  elementEnd,
  isBundle,
} from '../osc/decode.js';
import { UserError } from '../user-error.js';

/** Messages that run together. `spans` holds the start and the end of each within `bytes`. */
export interface Batch {
  readonly bytes: Buffer;
  /** In ticks since the epoch, or -Infinity for "at once". */
  readonly time: number;
  readonly spans: number[];
}

/** The messages and bundles of the packet so far. Each counts as a value. */
let elements = 0;

/**
 * Takes a packet apart, or throws if its bundles are malformed. The first batch holds all that is not
 * later than `time`, or than the packet's own time if none is given. Each later bundle gets its own.
 */
export function unbundle(bytes: Buffer, start: number, end: number, epoch: number, time?: number): Batch[] {
  time ??= isBundle(bytes, start, end) ? bundleTime(bytes, start, epoch) : -Infinity;
  const batches: Batch[] = [{ bytes, time, spans: [] }];
  elements = 0;
  collect(batches, batches[0], start, end, epoch, 0);
  return batches;
}

function collect(
  batches: Batch[],
  batch: Batch,
  start: number,
  end: number,
  epoch: number,
  depth: number,
): void {
  const { bytes } = batch;
  if (++elements > LIMITS.packetValues.most) throw new UserError(TOO_MANY_VALUES);
  if (!isBundle(bytes, start, end)) return void batch.spans.push(start, end);
  checkDepth(depth);
  const time = bundleTime(bytes, start, epoch);
  if (time > batch.time) batches.push((batch = { bytes, time, spans: [] }));
  for (let at = start + BUNDLE_HEADER_BYTES; at < end;) {
    const next = elementEnd(bytes, at, end);
    collect(batches, batch, at + 4, next, epoch, depth + 1);
    at = next;
  }
}
