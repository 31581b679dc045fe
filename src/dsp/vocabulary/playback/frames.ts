/** A buffer's frames by position, for PlayBuf, BufRd, BufWr and VDiskIn. */
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  f32,
  f64,
  floats,
  i32,
  select,
  variable,
  when,
} from '../../../wasm/index.js';
import type { Unit } from '../../builder/unit.js';
import type { BufferView } from '../buffers.js';
import type { Interpolation } from '../interpolation.js';
import { warnOnce } from '../messages.js';

/** A buffer as it is in this block, and how a position outside it is treated. */
export class Frames {
  readonly count: Int;
  readonly channels: Int;
  readonly exists: Bool;
  readonly #samples;
  readonly #end: Float;

  constructor(
    private readonly u: Unit,
    buffer: BufferView,
    private readonly looping: Bool,
    private readonly expectedChannels = u.outputCount,
  ) {
    this.count = buffer.frames.get();
    this.channels = buffer.channels.get();
    this.exists = buffer.data.ne(0);
    this.#samples = floats(buffer.data);
    this.#end = f64(select(looping, this.count, this.count.sub(1)));
  }

  /** Wraps a position into the buffer, or without a loop holds it at the end and sets the done flag. */
  confine(position: Float): Float {
    const end = this.#end;
    const inside = variable(f64, position);
    when(inside.ge(end).or(inside.lt(0)), () => {
      const wrapped = inside.sub(end.mul(inside.div(end).floor()));
      inside.set(select(this.looping, wrapped, inside.clip(0, end)));
      this.u.done.set(this.u.done.or(this.looping.not()));
    });
    return inside.get();
  }

  /** The frame that a confined position falls in. */
  frameAt(position: Float): Int {
    return i32(position).clip(0, this.count.sub(1));
  }

  /** Each output at a confined position. A channel that the buffer lacks is silent. */
  read(interpolate: Interpolation, position: Float): Float[] {
    const [frame, last] = [this.frameAt(position), this.count.sub(1)];
    const fraction = f32(position.sub(frame));
    const starts = new Map<number, Int>([[0, frame.mul(this.channels)]]);
    const startOf = (offset: number) => {
      const near = frame.add(offset);
      const wrapped = near.add(offset < 0 ? this.count : this.count.neg());
      const chosen = select(near.below(this.count).not().and(this.looping), wrapped, near);
      const start = starts.get(offset) ?? chosen.clip(0, last).mul(this.channels);
      starts.set(offset, start);
      return start;
    };
    return Array.from({ length: this.u.outputCount }, (_, channel) => {
      const present = this.channels.gt(channel);
      const samples = this.#samples.from(select(present, i32(channel), 0));
      return select(
        present,
        interpolate((offset) => samples.at(startOf(offset)), fraction),
        0,
      );
    });
  }

  /** The positions between which `readInside` is safe. There are none if the channels do not match. */
  get interior(): [low: Float, high: Float] {
    return [f64(2), f64(select(this.channels.eq(this.expectedChannels), this.count.sub(4), 0))];
  }

  /** Each output at `origin + frame + fraction`, where that is in the interior. */
  readInside(interpolate: Interpolation, origin: Int, frame: Int, fraction: Float): Float[] {
    const channels = this.u.outputCount;
    const before = this.from(origin.sub(1));
    const near = before.from(frame.mul(channels));
    return Array.from({ length: channels }, (_, channel) =>
      interpolate((offset) => near.at((offset + 1) * channels + channel), fraction),
    );
  }

  /** Whether a position stays at the last frame for good, at such a rate. */
  holds(position: Float, rate: Float): Bool {
    return this.looping.not().and(position.ge(this.#end)).and(rate.ge(0));
  }

  /** The samples from a frame on, if the channels match. */
  from(origin: Int): Floats {
    return this.#samples.from(origin.mul(this.u.outputCount));
  }

  warnIfUnsuited(): void {
    const { u, expectedChannels: channels } = this;
    when(this.channels.ne(channels).or(this.exists.not()), () => {
      warnOnce(u, this.exists.not(), 'no buffer data');
      warnOnce(u, this.exists, `expected ${channels} channels, yet the buffer has %g`, this.channels);
    });
  }
}
