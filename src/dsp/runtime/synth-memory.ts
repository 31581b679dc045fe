/** Pool memory that lives as long as a synth. */
import { poolAlloc, poolFree } from '../../memory/pool.js';
import { EventKind, Life, Synth } from '../../memory/records.js';
import {
  f64,
  i32,
  ints,
  kernel,
  loopWhile,
  procedure,
  returnIf,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { VECTOR_BYTES } from '../../wasm/struct.js';
import { synthOf } from './context.js';
import { postEvent } from './events.js';
import { flushTails } from './tails.js';
import { dropCommands } from './unit-commands.js';

/** Room for the link to the synth's next allocation, keeping vectors aligned. */
const LINK_BYTES = VECTOR_BYTES;

/** (frame, bytes, ugenName): memory that is not zeroed. If there is none, it ends the synth and returns 0. */
export const allocateForSynth = kernel('allocateForSynth', [i32, f64, i32], i32, (frame, bytes, ugenName) => {
  const synth = synthOf(frame);
  const block = poolAlloc(i32(bytes.max(0).add(LINK_BYTES)));
  when(block.eq(0), () => {
    synth.life.set(Life.failed);
    postEvent(frame, EventKind.outOfMemory, i32(bytes.div(1024).ceil()), ugenName, 0);
    returnIf(true, block);
  });
  ints(block).at(0).set(synth.allocations);
  synth.allocations.set(block);
  return block.add(LINK_BYTES);
});

export const freeSynth = procedure('freeSynth', [i32], (synth) => {
  flushTails(synth);
  dropCommands(synth);
  const next = variable(i32, view(Synth, synth).allocations);
  loopWhile(
    () => next.ne(0),
    () => {
      const block = next.get();
      next.set(ints(block).at(0));
      poolFree(block);
    },
  );
  poolFree(synth);
});
