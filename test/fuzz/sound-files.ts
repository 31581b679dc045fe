// A damaged sound file gives a clear error or a plausible sound, and nothing is printed or left open.
import assert from 'node:assert/strict';
import { closeSync, openSync, readdirSync, statSync } from 'node:fs';
import { mock } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SoundFileError, openSoundFile } from '../../src/server/sound-files/index.js';
import { FIXTURES, fixture, saved } from '../sound-files/support.js';
import type { Random } from '../support/random.js';
import { damageSealed } from './checksums.js';
import { type Round, damage } from './damage.js';

const NAMES = readdirSync(FIXTURES).filter((name) => !name.endsWith('.json'));
const ROOM = 4096;
const FENCE = 12345;

/** The system hands out the lowest number that is free. */
function freeDescriptor(path: string): number {
  const descriptor = openSync(path, 'r');
  closeSync(descriptor);
  return descriptor;
}

async function read(path: string, random: Random): Promise<void> {
  const file = await openSoundFile(path);
  try {
    const { frames, channels, sampleRate } = file;
    assert(
      Number.isInteger(frames) && frames >= 0 && frames < 10_000 * statSync(path).size,
      `${frames} frames`,
    );
    assert(sampleRate > 0 && sampleRate < Infinity, `a sample rate of ${sampleRate}`);
    for (const start of [0, random.int(frames), random.int(frames)]) {
      const memory = new Float32Array(3 * ROOM).fill(FENCE);
      const count = await file.read(memory.subarray(ROOM, 2 * ROOM), start);
      assert(count >= 0 && count <= frames - start, `${count} frames from ${start} of ${frames}`);
      const outside = [memory.subarray(0, ROOM), memory.subarray(ROOM + count * channels)];
      assert(
        outside.every((part) => part.every((sample) => sample === FENCE)),
        'it wrote beyond its frames',
      );
    }
  } finally {
    file.close();
  }
}

export default async function (): Promise<Round> {
  return async (random) => {
    const name = random.pick(NAMES);
    const spoil = /flac|ogg/.test(name) && random.chance(0.6) ? damageSealed : damage;
    const path = saved('damaged', spoil(fixture(name), random));
    const descriptor = freeDescriptor(path);
    const printed: unknown[] = [];
    mock.method(console, 'error', (...words) => printed.push(new Error(words.join(' '))));
    try {
      await read(path, random);
      return ['read'];
    } catch (error) {
      if (error instanceof SoundFileError && error.cause instanceof SoundFileError) return ['refused'];
      throw error;
    } finally {
      mock.reset();
      assert.deepEqual(printed, []);
      await nextTurn();
      assert(freeDescriptor(path) <= descriptor, 'the file was left open');
    }
  };
}
