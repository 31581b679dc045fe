/** Collected heaps as a synth has them: with reports, and an end to the synth when memory runs out. */
import { createHeap } from '../../memory/collected/creation.js';
import { allocateBlock, heldBytesOf } from '../../memory/collected/mutator.js';
import { Space } from '../../memory/collected/records.js';
import { segmentBytesOf } from '../../memory/collected/views.js';
import { EventKind, Life } from '../../memory/records.js';
import { i32, kernel, returnIf, view, when } from '../../wasm/index.js';
import { synthOf } from './context.js';
import { postEvent } from './events.js';

/** Whether code that calls these kernels makes a heap. */
export const makesHeap = (kernels: readonly string[]): boolean => kernels.includes(createHeap.callee.name);

/** (frame, heap, space, bytes): a zeroed block. If there is none, it ends the synth and returns 0. */
export const allocateCollected = kernel(
  'allocateCollected',
  [i32, i32, i32, i32],
  i32,
  (frame, heap, spaceAddress, bytes) => {
    const { life } = synthOf(frame);
    const { name, warned, segments } = view(Space, spaceAddress);
    const segmentBytes = segmentBytesOf(spaceAddress);
    const report = (kind: number) => postEvent(frame, kind, segmentBytes.shr(10).mul(segments), name, 0);
    // So that the rest of its last block costs little, and makes one report.
    returnIf(life.eq(Life.failed), i32(0));
    const address = allocateBlock(heap, spaceAddress, bytes);
    when(warned.eq(0).and(heldBytesOf(spaceAddress).gt(segmentBytes.shr(2))), () => {
      warned.set(1);
      report(EventKind.heapPastQuarter);
    });
    when(address.eq(0), () => {
      life.set(Life.failed);
      report(EventKind.heapFull);
    });
    return address;
  },
);
