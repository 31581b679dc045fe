import { Synth, Tail } from '../../memory/records.js';
import { target } from '../../memory/target.js';
import { type Int, floats, i32, loopWhile, repeat, variable, view, when } from '../../wasm/index.js';
import { openSum } from './scopes.js';

/** The last block of one channel. */
export const heldBy = (tail: Int, channel: Int) =>
  floats(tail.add(Tail.bytes).add(channel.mul(target().map.blockBytes)));

/** Adds what an ending synth's OffsetOuts held back to the coming block. Audio thread, between blocks. */
export function flushTails(synth: Int): void {
  const { audioBuses, blockSize } = target().config;
  const { tails, sampleOffset } = view(Synth, synth);
  const next = variable(i32, tails);
  loopWhile(
    () => next.ne(0),
    () => {
      const tail = view(Tail, next);
      repeat(tail.channels, (channel) => {
        const bus = tail.bus.add(channel);
        when(bus.below(audioBuses), () => {
          const sum = floats(openSum(0, bus, false));
          const owed = heldBy(tail.address, channel).from(sampleOffset.subFrom(blockSize));
          repeat(sampleOffset, (i) => sum.at(i).set(sum.at(i).add(owed.at(i))));
        });
      });
      next.set(tail.next);
    },
  );
}
