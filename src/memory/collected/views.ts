/** How generated code finds the parts of a collected heap. */
import { type Bool, type Int, breakIf, i32, range, variable, view } from '../../wasm/index.js';
import type { ViewOf } from '../target.js';
import { Tlsf } from '../tlsf.js';
import { CollectedHeap, RECORD_GRAIN_POWER, SEGMENTS_OFFSET, Segment, Space } from './records.js';

export const allocatorOf = (space: Int) => new Tlsf(space.add(Space.bytes), 2 ** RECORD_GRAIN_POWER);

export const segmentBytesOf = (space: Int): Int => i32(1).shl(view(Space, space).power);

export const segmentAt = (heap: Int, index: Int) =>
  view(Segment, heap.add(SEGMENTS_OFFSET).add(index.mul(Segment.bytes)));

/** The first segment that passes, or the null record. */
export function findSegment(heap: Int, passes: (segment: ViewOf<typeof Segment>) => Bool) {
  const found = variable(i32);
  range(0, view(CollectedHeap, heap).segments, 1, (index) => {
    const segment = segmentAt(heap, index);
    found.set(segment.address);
    breakIf(passes(segment));
    found.set(0);
  });
  return view(Segment, found);
}

export const segmentHolding = (heap: Int, address: Int) =>
  findSegment(heap, ({ start, space }) => address.sub(start).below(segmentBytesOf(space)));
