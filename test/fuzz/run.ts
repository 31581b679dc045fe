// npm run fuzz -- [TARGET] [SECONDS] [SEED]
// Each target runs in a process of its own, which says what seed it is at, so that a crash or a hang can be replayed too.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { TARGETS, fuzz, replay } from './targets.js';

const HANG_SECONDS = 120;
const PROGRESS = 3;
const [, script, wanted = 'all', seconds = '30', first = `${randomInt(2 ** 30)}`, role] = process.argv;

function* seeds(): Generator<number> {
  const end = performance.now() + 1000 * Number(seconds);
  for (let seed = Number(first); seed === Number(first) || performance.now() < end; seed++) {
    writeSync(PROGRESS, `${seed}\n`);
    yield seed;
  }
}

async function passes(target: string): Promise<boolean> {
  const args = [script, target, seconds, first, 'child'];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'inherit', 'inherit', 'pipe'] });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), 1000 * HANG_SECONDS);
  let seed = Number(first);
  createInterface(child.stdio[PROGRESS] as Readable).on('line', (line) => {
    seed = Number(line);
    watchdog.refresh();
  });
  const [status] = await once(child, 'close');
  clearTimeout(watchdog);
  if (status === 0) console.log(`${target}: seeds ${first} to ${seed} pass`);
  else {
    console.log(
      `${target}: seed ${seed} ${child.killed ? 'hangs' : 'fails'}. Replay it with: ${replay(target, seed)}`,
    );
    console.log(`or, after the seeds before it: npm run fuzz -- ${target} ${2 * Number(seconds)} ${first}`);
  }
  return status === 0;
}

const targets = TARGETS.filter((target) => wanted === 'all' || wanted === target);
if (targets.length === 0 || !(Number(seconds) >= 0) || !Number.isInteger(Number(first))) {
  console.error(`usage: npm run fuzz -- [all|${TARGETS.join('|')}] [SECONDS] [SEED]`);
  process.exitCode = 2;
} else if (role === 'child') console.log(`${wanted}:`, await fuzz(wanted, seeds()));
else for (const target of targets) if (!(await passes(target))) process.exitCode = 1;
