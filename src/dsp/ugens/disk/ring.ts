import { DiskStream } from '../../../memory/disk-stream.js';
import { EventKind } from '../../../memory/records.js';
import { type ViewOf, target } from '../../../memory/target.js';
import { postEvent } from '../../runtime/events.js';
import {
  type Bool,
  type BufferView,
  type Int,
  type IntLike,
  type Unit,
  ints,
  view,
  warnOnce,
  when,
} from '../kit.js';

/** A buffer as a ring of two halves: a unit works in one while the disk thread works in the other. */
export class Ring {
  readonly frames: Int;
  readonly half: Int;
  readonly usable: Bool;
  readonly stream: ViewOf<typeof DiskStream>;

  constructor(
    private readonly u: Unit,
    readonly buffer: BufferView,
    channels: number,
  ) {
    if (u.rate !== 'audio') throw new Error('it runs at audio rate only');
    const twoBlocks = 2 * target().config.blockSize;
    this.frames = buffer.frames.get();
    this.half = this.frames.shr(1);
    this.stream = view(DiskStream, buffer.stream);
    const exists = buffer.stream.ne(0);
    const whole = this.frames.and(twoBlocks - 1).eq(0);
    const matches = buffer.channels.eq(channels);
    this.usable = exists.and(whole).and(matches);
    when(exists.and(this.usable.not()), () => {
      warnOnce(u, whole.not(), `the buffer's %g frames are not a multiple of ${twoBlocks}`, this.frames);
      warnOnce(u, matches.not(), `expected ${channels} channels, yet the buffer has %g`, buffer.channels);
    });
  }

  /** Sends the disk thread a `DiskRequest`, after the block. */
  ask(request: IntLike): void {
    const payload = postEvent(this.u.frame, EventKind.disk, this.buffer.address, 0, 1);
    when(payload.ne(0), () => ints(payload).at(0).set(request));
  }
}
