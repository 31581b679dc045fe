import { DiskRequest } from '../../../memory/disk-stream.js';
import { globals, target } from '../../../memory/target.js';
import { addressOf, atomics, f32, f64, floats, select, ugen, when, withBuffer } from '../kit.js';
import { Ring } from './ring.js';

/** However large the buffer, its frames are saved about this often, so a hard kill loses few. */
const SAVE_SECONDS = 1 / 3;

/**
 * Records into a buffer's open file, and counts the frames. The buffer keeps the place, not the synth,
 * so closing the file saves the last frames however the synth ended.
 */
export const DiskOut = ugen('DiskOut', { rates: 'ar', inputs: ['bufnum'] }, (u, { bufnum }) => {
  const channels = u.rest.length;
  const count = u.state(f64);
  const saveFrames = 2 ** Math.max(Math.round(Math.log2(SAVE_SECONDS * target().config.sampleRate)), 0);
  u.startWith(() => 0);
  return withBuffer(u, bufnum, 'write', (buffer) => {
    const ring = new Ring(u, buffer, channels);
    const before = count.get();
    count.set(select(ring.usable, before.add(u.length), 0));
    return u.either(ring.usable, () => {
      const { head, recorded, recordedIn } = ring.stream;
      const cells = floats(buffer.data).from(head.mul(channels));
      const store = () => {
        const frame = cells.from(u.index.mul(channels));
        u.rest.forEach((input, channel) => frame.at(channel).set(input));
      };
      u.samples(store, { independent: 'always' });
      const next = head.add(u.length);
      head.set(select(next.lt(ring.frames), next, 0));
      recordedIn.set(globals().block);
      atomics.add(addressOf(recorded), u.length);
      const endsHalf = next.eq(ring.half).or(next.eq(ring.frames));
      when(endsHalf.or(next.and(saveFrames - 1).eq(0)), () => ring.ask(DiskRequest.save));
      return u.samples(() => f32(before.add(u.index)));
    });
  });
});
