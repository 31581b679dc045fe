/** The work of the slow buffer commands. It runs in the background, one command at a time. */
import type { World } from '../../memory/world.js';
import { UserError } from '../user-error.js';
import { FILLS } from './fills.js';
import { GUARD_BYTES, type Samples, framesOf } from './samples.js';

export function bufferTasks({ heap }: World) {
  const view = (samples: Samples, from?: number, count?: number) => framesOf(heap, samples, from, count);

  return {
    zero({ data, frames, channels }: Samples): void {
      if (data !== 0) heap.f32.fill(0, data / 4, data / 4 + frames * channels + GUARD_BYTES / 4);
    },

    /** Works on a copy, so that a playing synth does not hear the partials one by one. */
    fill(samples: Samples, routine: string, args: number[]): void {
      if (!Object.hasOwn(FILLS, routine)) throw new UserError(`buf gen routine not found: ${routine}`);
      const copy = view(samples).slice();
      FILLS[routine](copy, samples.channels, args);
      view(samples).set(copy);
    },

    copy(to: Samples, toFrame: number, from: Samples, fromFrame: number, frames: number): void {
      view(to, toFrame, frames).set(view(from, fromFrame, frames));
    },

    async preparePartConv(spectra: Samples, response: Samples, size: number): Promise<void> {
      const { transformPartitions } = await import('./partitions.js');
      // As in scsynth, a response of several channels is read as if it had one.
      transformPartitions(view(spectra), view(response).slice(0, response.frames), size);
    },
  };
}
