/** Feeds sclang's scopes through shared memory. The unit that starts last on a scope buffer owns it. */
import { lockForWriting, unlockAfterWriting } from '../../../atomics-sync/rw-lock.js';
import {
  SCOPE_BUFFER_BYTES,
  SCOPE_BUFFER_COUNT,
  SCOPE_PAGES,
  ScopeBuffer,
  ScopeClaim,
  ScopeClaims,
  ScopePage,
} from '../../../memory/scope-buffers.js';
import { target } from '../../../memory/target.js';
import {
  type Int,
  type IntLike,
  addressOf,
  atomics,
  f32,
  f64,
  floats,
  i32,
  loopWhile,
  procedure,
  repeat,
  struct,
  ugen,
  variable,
  view,
  warnOnce,
  when,
} from '../kit.js';

/** `maxFrames` stays 0 if the unit got no buffer. */
const Writer = struct({ number: 'i32', channels: 'i32', maxFrames: 'i32', position: 'i32' });

const claims = () => view(ScopeClaims, target().map.scopeClaims);
const claimOf = (number: Int) =>
  view(ScopeClaim, number.mul(ScopeClaim.bytes).add(target().map.scopeClaims + ScopeClaims.bytes));
const bufferOf = (number: Int) =>
  view(ScopeBuffer, number.mul(SCOPE_BUFFER_BYTES).add(target().map.scopeBuffers));
const pageOf = (buffer: Int, page: IntLike) =>
  view(ScopePage, buffer.add(i32(page).mul(ScopePage.bytes).add(ScopeBuffer.bytes)));

function withClaims(use: () => void): void {
  lockForWriting(addressOf(claims().lock));
  use();
  unlockAfterWriting(addressOf(claims().lock));
}

/** Room that is outgrown is not used again. Growing at least twofold keeps that waste below the room in use. */
function makeRoom(number: Int, bytes: Int): void {
  const { scopeSamples } = target().map;
  const claim = claimOf(number);
  const { usedBytes } = claims();
  const free = usedBytes.subFrom(scopeSamples.bytes);
  when(bytes.gt(claim.roomBytes).and(bytes.le(free)), () => {
    claim.room.set(usedBytes.add(scopeSamples.start));
    claim.roomBytes.set(bytes.max(claim.roomBytes.mul(2)).min(free));
    usedBytes.set(usedBytes.add(claim.roomBytes));
  });
}

/** (writer, number, channels, maxFrames) */
const claimScope = procedure('claimScope', [i32, i32, i32, i32], (address, number, channels, maxFrames) => {
  const writer = view(Writer, address);
  const bytes = i32(
    f64(channels)
      .mul(maxFrames)
      .mul(4 * SCOPE_PAGES),
  );
  const take = () => {
    const [claim, buffer] = [claimOf(number), bufferOf(number)];
    makeRoom(number, bytes);
    when(bytes.le(claim.roomBytes), () => {
      claim.owner.set(address);
      writer.number.set(number);
      writer.channels.set(channels);
      writer.maxFrames.set(maxFrames);
      atomics.store(addressOf(buffer.inUse), 0);
      buffer.channels.set(channels);
      buffer.maxFrames.set(maxFrames);
      for (let index = 0; index < SCOPE_PAGES; index++) {
        const page = pageOf(buffer.address, index);
        page.frames.set(0);
        page.distance.set(claim.room.add(channels.mul(maxFrames).mul(4 * index)).sub(page.address));
      }
      atomics.store(addressOf(buffer.inUse), 1);
    });
  };
  when(number.below(SCOPE_BUFFER_COUNT).and(bytes.gt(0)), () => withClaims(take));
});

/** Offers sclang the page that was being written, and takes the one that it has not, or no longer, read. */
function publish(address: Int, page: Int, frames: Int): void {
  const buffer = view(ScopeBuffer, address);
  pageOf(address, page).frames.set(frames);
  pageOf(address, page).changed.set(1);
  const staged = atomics.load(addressOf(buffer.staged));
  // This fails only if sclang has just taken a new picture, and then it can do without this one.
  const exchanged = atomics.compareExchange(addressOf(buffer.staged), staged, page).eq(staged);
  when(exchanged, () => buffer.writing.set(staged));
}

/** (writer, samples, count, pageFrames): appends `count` samples of each channel, which lie one channel after another. */
const feedScope = procedure('feedScope', [i32, i32, i32, i32], (address, samples, count, wanted) => {
  const { number, channels, maxFrames, position } = view(Writer, address);
  const [claim, buffer] = [claimOf(number), bufferOf(number)];
  const pageFrames = wanted.max(count).min(maxFrames);
  const feed = () => {
    const done = variable(i32, 0);
    when(position.ge(pageFrames), () => position.set(0));
    loopWhile(
      () => done.lt(count),
      () => {
        const page = buffer.writing.max(0).min(SCOPE_PAGES - 1);
        const frames = count.sub(done).min(pageFrames.sub(position));
        repeat(channels, (channel) => {
          const from = floats(samples).from(channel.mul(count).add(done));
          const to = floats(claim.room).from(page.mul(channels).add(channel).mul(maxFrames).add(position));
          repeat(frames, (i) => to.at(i).set(from.at(i)));
        });
        done.set(done.add(frames));
        position.set(position.add(frames));
        when(position.eq(pageFrames), () => {
          publish(buffer.address, page, pageFrames);
          position.set(0);
        });
      },
    );
  };
  when(maxFrames.gt(0), () => withClaims(() => when(claim.owner.eq(address), feed)));
});

export const ScopeOut2 = ugen(
  'ScopeOut2',
  { rates: 'ar kr', inputs: ['scopeNum', 'maxFrames', 'scopeFrames'] },
  (u, { scopeNum, maxFrames, scopeFrames }) => {
    const writer = u.record(Writer);
    // Of two that start together on one scope, the later gets it.
    u.uses('messages', 'write');
    u.onStart(() => claimScope(writer.address, i32(scopeNum), u.rest.length, i32(maxFrames)));
    warnOnce(
      u,
      writer.maxFrames.eq(0),
      'there is no scope buffer %g with room for %g frames',
      scopeNum,
      maxFrames,
    );
    if (u.starting) return f32(0);

    const samples = floats(u.scratch(4 * u.blockSize * u.rest.length));
    u.samples(
      () => u.rest.forEach((input, channel) => samples.at(u.index, channel * u.blockSize).set(input)),
      {
        independent: 'always',
      },
    );
    feedScope(writer.address, samples.address, u.blockSize, i32(scopeFrames));
    return f32(0);
  },
);
