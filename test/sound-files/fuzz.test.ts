import { readdirSync } from 'node:fs';
import t from 'tap';
import { openSoundFile, SoundFileError } from '../../src/server/sound-files/index.js';
import { Random } from '../support/random.js';
import { fixture, FIXTURES, saved } from './support.js';

/** Damaged copies of each fixture. KILONOVA_FUZZ_ROUNDS asks for a longer run. */
const ROUNDS = Number(process.env.KILONOVA_FUZZ_ROUNDS ?? 20);

function damage(bytes: Buffer, random: Random): Buffer {
  const place = () => random.int(random.chance(0.6) ? Math.min(bytes.length, 100) : bytes.length);
  for (let edits = 1 + random.int(4); edits > 0 && bytes.length > 0; edits--) {
    const at = place();
    const end = Math.min(at + 1 + random.int(8), bytes.length);
    bytes = random.pick([
      () => bytes.fill(random.int(256), at, at + 1),
      () => bytes.fill(random.int(256), at, at + 1),
      () => bytes.fill(random.pick([0, 0x7f, 0xff]), at, end),
      () => bytes.subarray(0, random.int(bytes.length)),
      () => Buffer.concat([bytes.subarray(0, at), bytes.subarray(place())]),
    ])();
  }
  return bytes;
}

t.test('a damaged file gives a clear error or a plausible sound', async (t) => {
  const printed = t.capture(console, 'error');
  const target = new Float32Array(4096);
  for (const name of readdirSync(FIXTURES).filter((name) => !name.endsWith('.json'))) {
    const faults: string[] = [];
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = new Random(seed * 1000 + fixture(name).length);
      const bytes = damage(fixture(name), random);
      try {
        const file = await openSoundFile(saved('damaged', bytes));
        const { frames, channels } = file;
        if (!Number.isInteger(frames) || frames < 0 || frames * channels > 2 ** 20)
          faults.push(`${seed}: ${frames} frames`);
        const reads = [0, random.int(frames)].map((start) => file.read(target, start));
        file.close();
        await Promise.all(reads);
      } catch (error) {
        const isClear = error instanceof SoundFileError && error.cause instanceof SoundFileError;
        if (!isClear) faults.push(`${seed}: ${error}`);
      }
    }
    t.same(faults, [], name);
  }
  t.same(printed(), [], 'the codecs print nothing');
});
