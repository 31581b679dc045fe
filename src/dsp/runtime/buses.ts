/** Reading and writing buses from a unit. A bus number out of range reads as silence and takes no writes. */
import { lockForReading, unlockAfterReading } from '../../atomics-sync/rw-lock.js';
import { globals, target } from '../../memory/target.js';
import {
  type BoolLike,
  type Floats,
  type Int,
  addressOf,
  bool,
  f32,
  floats,
  i32,
  kernel,
  returnIf,
  select,
  variable,
  when,
} from '../../wasm/index.js';
import { addBlock, copyBlock, zeroBlock } from './blocks.js';
import { threadOf } from './context.js';
import { busHeader, eachPrivateSum, latestSum, openSum, sharedSamples } from './scopes.js';

/** Runs `read` with the number of blocks since the bus itself was written. */
function readShared(key: Int, read: (age: Int) => void): void {
  const lock = addressOf(busHeader(key).lock);
  const locking = globals().lockBuses.ne(0);
  when(locking, () => lockForReading(lock));
  read(globals().block.sub(busHeader(key).touched));
  when(locking, () => unlockAfterReading(lock));
}

/** The age of a bus that has not been written. */
export const NEVER = 2 ** 30;

/** A block of the thread's that anything may overwrite. */
export const sinkOf = (frame: Int): Int => threadOf(frame).address.add(target().map.perThread.sink);

/**
 * (frame, bus, destination, oldest): copies an audio bus as this job sees it, or silence if it was last
 * written more than `oldest` blocks ago. Returns how many blocks ago that was.
 */
export const readAudioBus = kernel(
  'readAudioBus',
  [i32, i32, i32, i32],
  i32,
  (frame, bus, destination, oldest) => {
    const [seen, empty] = [variable(i32, NEVER), variable(bool, true)];
    const take = (samples: Int) => {
      when(
        empty,
        () => copyBlock(destination, samples),
        () => addBlock(destination, samples),
      );
      empty.set(false);
    };
    when(bus.below(target().config.audioBuses), () => {
      const replaced = eachPrivateSum(threadOf(frame).scope, bus, (samples) => {
        take(samples);
        seen.set(0);
      });
      returnIf(replaced, seen);
      readShared(bus, (age) => {
        // A write in this block, even a private one, supersedes what earlier blocks left.
        when(age.below(oldest.min(seen).add(1)), () => take(sharedSamples(bus)));
        when(age.below(seen), () => seen.set(age));
      });
    });
    when(empty, () => zeroBlock(destination));
    return seen;
  },
);

/** (frame, bus, freshOnly): a control bus as this job sees it. With `freshOnly`, 0 unless written in this block. */
export const readControlBus = kernel('readControlBus', [i32, i32, bool], f32, (frame, bus, freshOnly) => {
  const { audioBuses, controlBuses } = target().config;
  returnIf(bus.below(controlBuses).not(), f32(0));
  const key = bus.add(audioBuses);
  const [value, superseded] = [variable(f32), variable(bool, freshOnly)];
  const replaced = eachPrivateSum(threadOf(frame).scope, key, (samples) => {
    value.set(value.add(floats(samples).at(0)));
    superseded.set(true);
  });
  returnIf(replaced, value);
  readShared(key, (age) =>
    when(age.eq(0).or(superseded.not()), () => value.set(value.add(floats(sharedSamples(key)).at(0)))),
  );
  return value;
});

/**
 * The samples to add a write to: a block of an audio bus, or the one value of a control bus. They are
 * zero at the first write of a block; with `replaces`, all must be overwritten. They stay valid until the synth's block ends.
 */
export function openBus(frame: Int, rate: 'audio' | 'control', bus: Int, replaces: BoolLike): Floats {
  const { config } = target();
  const [first, count] = rate === 'audio' ? [0, config.audioBuses] : [config.audioBuses, config.controlBuses];
  const [scope, key] = [threadOf(frame).scope.get(), bus.add(first)];
  const samples = variable(i32, select(bus.below(count).and(bool(replaces).not()), latestSum(scope, key), 0));
  when(samples.eq(0), () =>
    when(
      bus.below(count),
      () => samples.set(openSum(scope, key, replaces)),
      () => samples.set(sinkOf(frame)),
    ),
  );
  return floats(samples);
}
