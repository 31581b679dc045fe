import { Globals } from '../../memory/records.js';
import type { Core } from '../engine/core.js';
import { Reply } from '../protocol/words.js';

/** How long a bus stays under watch after the last bad sample. */
const WATCH_SECONDS = 2;

/** Returns whether there were any. */
function silenceBadSamples(samples: Float32Array, frames: number): boolean {
  let found = false;
  for (let i = 0; i < frames; i++) {
    if (samples[i] - samples[i] === 0) continue;
    samples[i] = 0;
    found = true;
  }
  return found;
}

/**
 * Keeps NaN and infinity from the device, where they would stay in the filters of whatever follows, and has
 * the jobs look for their source. Looking takes time, so it starts only once they have appeared. Audio thread.
 */
export class OutputGuard {
  #framesLeft = 0;
  #watched = -1;
  #announced = false;

  constructor(private readonly core: Core) {}

  /** Call after each period. */
  check(outputs: readonly Float32Array[], frames: number): void {
    const { heap, map, config, replies } = this.core;
    // The first bad channel after the watched one, so that each gets its turn.
    let bad = -1;
    for (let i = outputs.length; i > 0; i--) {
      const channel = (this.#watched + i) % outputs.length;
      if (silenceBadSamples(outputs[channel], frames)) bad = channel;
    }
    if (bad >= 0) {
      this.#watched = bad;
      this.#framesLeft = WATCH_SECONDS * config.sampleRate;
      // A single bad period cannot be traced, and must not pass unnoticed.
      if (!this.#announced) replies.begin(Reply.silenced).int(bad).send();
      this.#announced = true;
    } else if (this.#framesLeft > 0) this.#framesLeft -= frames;
    else this.#announced = false;
    heap.set(map.globals, Globals.watchedBus, this.#framesLeft > 0 ? this.#watched + 1 : 0);
  }
}
