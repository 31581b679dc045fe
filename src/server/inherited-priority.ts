import { existsSync, readFileSync } from 'node:fs';

const STAT = '/proc/self/stat';
/** `rt_priority` in proc(5), counted from the field after the program's name. */
const PRIORITY_FIELD = 37;

function hasRealTimePriority(): boolean {
  if (process.platform !== 'linux' || !existsSync(STAT)) return false;
  const stat = readFileSync(STAT, 'utf8');
  return Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[PRIORITY_FIELD]) > 0;
}

/**
 * sclang starts programs from its clock thread, whose real-time priority all their threads inherit. Threads of
 * equal priority then never share a core, so compiling would freeze the desktop, and V8, which busy-waits for
 * its own helpers, could hold every core for good. The threads that play ask for priority themselves.
 * This uses chrt, so that it works without the addon too. Returns a warning, or ''.
 */
export async function dropInheritedPriority(): Promise<string> {
  if (!hasRealTimePriority()) return '';
  const { spawnSync } = await import('node:child_process');
  spawnSync('chrt', ['--all-tasks', '--other', '--pid', '0', String(process.pid)], { stdio: 'ignore' });
  return hasRealTimePriority()
    ? 'All threads have inherited real-time priority, which can freeze the machine: put chrt (util-linux) on the PATH'
    : '';
}
