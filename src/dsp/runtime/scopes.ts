/**
 * Bus scopes. Each strand of a parallel group sums its bus writes privately, and reads through the scopes
 * around it down to the buses. The job after the group folds the scopes in a fixed order, so no write
 * waits for a lock, and the sums do not depend on which thread ran what.
 *
 * Here a bus goes by its key: audio buses count from 0, and control buses follow them.
 */
import { lockForWriting, unlockAfterWriting } from '../../atomics-sync/rw-lock.js';
import { Bus, SCOPE_BUCKETS, SCOPE_HEADER_BYTES, Scope, ScopeEntry } from '../../memory/records.js';
import { globals, target } from '../../memory/target.js';
import {
  type Bool,
  type Int,
  addressOf,
  bool,
  breakIf,
  floats,
  i32,
  ints,
  kernel,
  loop,
  loopWhile,
  procedure,
  returnIf,
  select,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { addBlock, zeroBlock } from './blocks.js';
import { fetchLines } from './fetch-lines.js';

const isAudio = (key: Int) => key.lt(target().config.audioBuses);
const bucket = (scope: Int, key: Int) => ints(scope).at(key.and(SCOPE_BUCKETS - 1), Scope.bytes / 4);

/** Whether a scope's writes go to the bus itself. */
const isDirect = (scope: Int, key: Int) =>
  scope.eq(0).or(ints(i32(target().map.busOwners)).at(key).eq(scope));

export const busHeader = (key: Int) => view(Bus, key.mul(Bus.bytes).add(target().map.buses));

/** The address of the samples of the bus itself. */
export function sharedSamples(key: Int): Int {
  const { map, config } = target();
  const control = key.sub(config.audioBuses).mul(4).add(map.controlValues);
  return select(isAudio(key), key.mul(map.blockBytes).add(map.audioSamples), control);
}

function entryBytes(key: Int): Int {
  const { map } = target();
  return select(isAudio(key), i32(map.scopeBytes(1, 0)), map.scopeBytes(0, 1));
}

/** The scope's entry for the bus, or 0. */
function entryFor(scope: Int, key: Int): Int {
  const entry = variable(i32, bucket(scope, key));
  loopWhile(
    () => entry.ne(0).and(view(ScopeEntry, entry).bus.ne(key)),
    () => entry.set(view(ScopeEntry, entry).next),
  );
  return entry.get();
}

/**
 * Visits the samples that the scopes hold for a bus, from `scope` outwards, as far as one that replaced
 * the bus. Tells whether there was such a one.
 */
export function eachPrivateSum(scope: Int, key: Int, visit: (samples: Int) => void): Bool {
  const [current, replaced] = [variable(i32, scope), variable(bool)];
  loop(() => {
    breakIf(current.eq(0).or(replaced));
    const entry = entryFor(current, key);
    when(entry.ne(0), () => {
      visit(entry.add(ScopeEntry.bytes));
      replaced.set(view(ScopeEntry, entry).replaces.ne(0));
    });
    current.set(view(Scope, current).parent);
  });
  return replaced.get();
}

/** The samples that hold this block's writes to a bus from within `scope`, or 0 if there have been none. */
export function ownSum(scope: Int, key: Int): Int {
  const samples = variable(i32);
  when(
    isDirect(scope, key),
    () => samples.set(select(busHeader(key).touched.eq(globals().block), sharedSamples(key), 0)),
    () => {
      const entry = entryFor(scope, key);
      samples.set(select(entry.ne(0), entry.add(ScopeEntry.bytes), 0));
    },
  );
  return samples.get();
}

/** The sum for a bus, if it is the newest of its bucket; or 0. That is nearly always so, and takes no call. */
export function latestSum(scope: Int, key: Int): Int {
  const entry = bucket(scope, key).get();
  return select(entry.ne(0).and(view(ScopeEntry, entry).bus.eq(key)), entry.add(ScopeEntry.bytes), 0);
}

function clear(samples: Int, key: Int): void {
  when(
    isAudio(key),
    () => zeroBlock(samples),
    () => floats(samples).at(0).set(0),
  );
}

/** The samples to which a write to the bus is added. They are zero if it is the first. One that `replaces` must set all. */
export const openSum = kernel('openSum', [i32, i32, bool], i32, (scope, key, replaces) => {
  when(isDirect(scope, key), () => {
    const [{ touched }, samples] = [busHeader(key), sharedSamples(key)];
    when(touched.ne(globals().block), () => {
      when(replaces.not(), () => clear(samples, key));
      touched.set(globals().block);
    });
    returnIf(true, samples);
  });
  const found = entryFor(scope, key);
  returnIf(found.ne(0).and(replaces.not()), found.add(ScopeEntry.bytes));
  const { usedBytes } = view(Scope, scope);
  const entry = view(ScopeEntry, select(found.ne(0), found, scope.add(SCOPE_HEADER_BYTES).add(usedBytes)));
  when(found.eq(0), () => {
    usedBytes.set(usedBytes.add(entryBytes(key)));
    entry.bus.set(key);
    entry.next.set(bucket(scope, key));
    bucket(scope, key).set(entry.address);
  });
  entry.replaces.set(i32(replaces));
  const samples = entry.address.add(ScopeEntry.bytes);
  when(replaces.not(), () => clear(samples, key));
  return samples;
});

/** Moves a scope's sums into another, or with 0 into the buses, and leaves it empty. */
export const foldScope = procedure('foldScope', [i32, i32], (scope, into) => {
  const { usedBytes } = view(Scope, scope);
  const next = variable(i32, scope.add(SCOPE_HEADER_BYTES));
  const end = next.add(usedBytes);
  const locking = into.eq(0).and(globals().lockBuses.ne(0));
  loopWhile(
    () => next.lt(end),
    () => {
      const entry = view(ScopeEntry, next);
      const [key, samples] = [entry.bus.get(), next.add(ScopeEntry.bytes)];
      const lock = addressOf(busHeader(key).lock);
      when(locking, () => lockForWriting(lock));
      const sum = openSum(into, key, entry.replaces.ne(0));
      when(entry.replaces.ne(0), () => clear(sum, key));
      when(
        isAudio(key),
        () => addBlock(sum, samples),
        () =>
          floats(sum)
            .at(0)
            .set(floats(sum).at(0).add(floats(samples).at(0))),
      );
      when(locking, () => unlockAfterWriting(lock));
      bucket(scope, key).set(0);
      next.set(next.add(entryBytes(key)));
    },
  );
  usedBytes.set(0);
});

function eachSibling(first: Int, visit: (scope: Int) => void): void {
  const scope = variable(i32, first);
  loopWhile(
    () => scope.ne(0),
    () => {
      visit(scope.get());
      scope.set(view(Scope, scope).nextSibling);
    },
  );
}

/**
 * Folds a list of scopes in its order. Other cores have just written them, and folding would wait for one line
 * after another; so all are first asked for at once.
 */
export function foldScopes(first: Int, into: Int): void {
  if (target().config.threads > 1)
    eachSibling(first, (scope) => fetchLines(scope, view(Scope, scope).usedBytes.add(SCOPE_HEADER_BYTES)));
  eachSibling(first, (scope) => foldScope(scope, into));
}
