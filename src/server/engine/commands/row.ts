/** Control buses and buffers are both rows of floats, and take the same five commands. */
import { Failure } from '../../protocol/failures.js';
import type { Arguments } from '../arguments.js';
import type { Core } from '../core.js';

/** A plain fill sets 128 values in a step. */
const FILL_SHIFT = 7;

export class Row {
  /** The index of its first value in the heap's words. */
  start = 0;
  length = 0;

  constructor(
    private readonly failure: number,
    private readonly written?: (core: Core, from: number, to: number) => void,
  ) {}

  set(core: Core, args: Arguments): void {
    while (args.remaining >= 2) {
      const index = args.int();
      if (!this.holds(core, index, 1)) return;
      core.heap.i32[this.start + index] = args.floatBits();
      this.written?.(core, index, index + 1);
    }
  }

  /** With `clips`, the part of a range that does not exist is passed over; without, the range fails. */
  setRanges(core: Core, args: Arguments, clips: boolean): void {
    while (args.remaining > 0) {
      const first = args.int();
      const count = args.int();
      if (!clips && !this.holds(core, first, count)) return;
      for (let i = 0; i < count && args.remaining > 0; i++) {
        const index = (first + i) | 0;
        const bits = args.floatBits();
        if (index < 0 || index >= this.length) continue;
        core.heap.i32[this.start + index] = bits;
        this.written?.(core, index, index + 1);
      }
    }
  }

  /** Fills the part of each range that exists. */
  fill(core: Core, args: Arguments): void {
    while (args.remaining >= 3) {
      const first = args.int();
      const from = Math.max(first, 0);
      const to = Math.min(first + args.int(), this.length);
      const bits = args.floatBits();
      if (from >= to) continue;
      args.spend(this.written ? to - from : (to - from) >> FILL_SHIFT);
      core.heap.i32.fill(bits, this.start + from, this.start + to);
      this.written?.(core, from, to);
    }
  }

  /** Completes and sends the reply that has been begun. */
  get(core: Core, args: Arguments, counted: boolean): void {
    const { replies } = core;
    while (args.remaining > 0) {
      const first = args.int();
      const count = counted ? args.int() : 1;
      if (!this.holds(core, first, count)) return;
      replies.int(first);
      if (counted) replies.int(count);
      let i = 0;
      for (; i < count && !replies.overflowed; i++) replies.floatBits(core.heap.i32[this.start + first + i]);
      args.spend(i);
    }
    core.sendAnswer();
  }

  /** Whether the range exists. If not, fails. */
  private holds(core: Core, first: number, count: number): boolean {
    if (first < 0 || first >= this.length) core.fail(this.failure, first);
    else if (count < 1) core.fail(Failure.emptyRange, count);
    else if (count > this.length - first) core.fail(this.failure, this.length);
    else return true;
    return false;
  }
}
