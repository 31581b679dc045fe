import { spawnSync } from 'node:child_process';
import { loadAddon } from '../../src/server/native.js';

/**
 * Options for a tap test that needs outside programs: it is skipped, with the reason, if one is missing.
 * With KILONOVA_REQUIRE_TOOLS=1, as in CI, a missing program is an error.
 */
export function needs(...programs: string[]): { skip: string | false } {
  const missing = programs.filter((name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status !== 0);
  return skipIf(missing.length > 0 && `not installed: ${missing.join(', ')}`);
}

/** Likewise for an addon of native/. */
export function needsAddon(name: string): { skip: string | false } {
  return skipIf(!loadAddon(name) && `not built: the addon ${name} (npm run build:native)`);
}

/** Likewise for anything else that may be missing. */
export function skipIf(reason: string | false): { skip: string | false } {
  if (reason && process.env.KILONOVA_REQUIRE_TOOLS === '1') throw new Error(reason);
  return { skip: reason };
}
