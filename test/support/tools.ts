import { spawnSync } from 'node:child_process';

/**
 * Options for a tap test that needs outside programs: it is skipped, with the reason, if one is missing.
 * With KILONOVA_REQUIRE_TOOLS=1, as in CI, a missing program is an error.
 */
export function needs(...programs: string[]): { skip: string | false } {
  const missing = programs.filter((name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status !== 0);
  if (missing.length === 0) return { skip: false };
  const reason = `not installed: ${missing.join(', ')}`;
  if (process.env.KILONOVA_REQUIRE_TOOLS === '1') throw new Error(reason);
  return { skip: reason };
}
