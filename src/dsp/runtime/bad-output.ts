/**
 * Finds the synth that puts NaN or infinity on the bus that the audio thread has under watch. A pack after
 * which the bus has turned bad is split up, and the voice that then does it alone is reported.
 */
import { EventKind, Suspicion } from '../../memory/records.js';
import { globals, target } from '../../memory/target.js';
import { bool, floats, i32, kernel, repeat, returnIf, when } from '../../wasm/index.js';
import { synthOf, threadOf } from './context.js';
import { postEvent } from './events.js';
import { ownSum } from './scopes.js';

/** (frame): whether what this job has written to the watched bus holds a bad sample. */
export const watchedBusIsBad = kernel('watchedBusIsBad', [i32], bool, (frame) => {
  const samples = ownSum(threadOf(frame).scope, globals().watchedBus.sub(1));
  returnIf(samples.eq(0), bool(false));
  repeat(target().config.blockSize, (i) =>
    returnIf(floats(samples).at(i).abs().lt(Infinity).not(), bool(true)),
  );
  return bool(false);
});

/** (frames, count): call after a pack that found the bus good. Returns whether it has turned bad. */
export const blamePack = kernel('blamePack', [i32, i32], bool, (frames, count) => {
  returnIf(watchedBusIsBad(frames).not(), bool(false));
  repeat(count, (lane) => {
    const { suspicion } = synthOf(frames.add(lane.mul(target().map.frameBytes)));
    when(suspicion.ne(Suspicion.reported), () => {
      suspicion.set(Suspicion.suspected);
      when(count.eq(1), () => {
        suspicion.set(Suspicion.reported);
        postEvent(frames, EventKind.badOutput, globals().watchedBus.sub(1), 0, 0);
      });
    });
  });
  return bool(true);
});
