import type { Config } from '../../memory/memory-map.js';
import { TICKS_PER_SECOND } from '../protocol/words.js';

/** The places in `Timeline.ticks`. */
export const Tick = { blockStart: 0, blockLength: 1 } as const;

/** Where the present block lies in time, and where in it a bundle falls. Audio thread. */
export class Timeline {
  readonly ticks = new Float64Array(2);
  /** For the synths that the running bundle starts. */
  sampleOffset = 0;
  readonly subsampleOffset = new Float32Array(1);

  constructor(private readonly config: Config) {
    // scsynth drops the fraction of a tick, so a long score drifts as it does there.
    this.ticks[Tick.blockLength] = Math.trunc(config.blockSize / (config.sampleRate / TICKS_PER_SECOND));
  }

  /** Whether a bundle for `time[0]` runs before this block. One on its very end does, as in scsynth. */
  isDue(time: Float64Array): boolean {
    return time[0] <= this.ticks[Tick.blockStart] + this.ticks[Tick.blockLength];
  }

  /** Places the commands that follow at `time[0]`, with scsynth's roundings to single precision. */
  enter(time: Float64Array): void {
    const { blockSize, sampleRate } = this.config;
    const ticks = Math.fround(time[0] - this.ticks[Tick.blockStart]);
    const samples = Math.fround(ticks * (sampleRate / TICKS_PER_SECOND) + 0.5);
    const whole = Math.floor(samples);
    this.subsampleOffset[0] = samples - whole;
    this.sampleOffset = Math.max(0, Math.min(whole, blockSize - 1)) | 0;
  }

  leave(): void {
    this.sampleOffset = 0;
    this.subsampleOffset[0] = 0;
  }

  advance(): void {
    this.ticks[Tick.blockStart] += this.ticks[Tick.blockLength];
  }
}
