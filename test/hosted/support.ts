import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Test } from 'tap';
import { errorDb } from '../support/render.js';
import { needs, needsAddon, skipIf } from '../support/tools.js';

export const STANDARD_FOLDER = '/usr/lib/SuperCollider/plugins';
const HEADERS = '/usr/include/SuperCollider';

/** Options for a test that needs the host, scsynth, and a file of some package. */
export const needsHost = (file = HEADERS) => ({
  skip:
    needsAddon('host').skip ||
    needs('scsynth', 'c++').skip ||
    skipIf(!existsSync(file) && `not installed: ${file}`).skip,
});

export function compilePlugin(source: string, library: string, ...flags: string[]): void {
  mkdirSync(dirname(library), { recursive: true });
  const includes = ['plugin_interface', 'common'].map((part) => `-I${join(HEADERS, part)}`);
  execFileSync('c++', ['-shared', '-fPIC', '-w', ...includes, ...flags, source, '-o', library]);
}

/** Compares each named run of channels with scsynth's, which must not be silent. */
export function compareChannels(
  t: Test,
  names: string[],
  theirs: Float32Array[],
  ours: Float32Array[],
  limit = -80,
) {
  names.forEach((name, i) => {
    const error = errorDb(theirs[i], ours[i]);
    const sounds = theirs[i].some((sample) => sample !== 0 && Number.isFinite(sample));
    t.ok(sounds && error < limit, `${name}: ${sounds ? `${error.toFixed(0)} dB` : 'silent in scsynth'}`);
  });
}
