// Runs test files side by side: all, or those whose paths under test/ start with an argument. Each is a plain
// process, since tap's command would put a module loader into every process and worker, the server's too.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism, getPriority, setPriority } from 'node:os';
import { parseArgs } from 'node:util';
import { globSync } from 'tinyglobby';
import { inProject } from './support/project.js';

const TIMEOUT_SECONDS = 900;
const CONFORMANCE = 'conformance/conformance';

/** What can differ between versions of Node and V8: threads, the heap, streams, addons, codecs and machine code. */
const NODE_DEPENDENT = [
  ...['api', 'bundle', 'collected/', 'drivers/', 'faults/', 'hosted/', 'memory/', 'plugins/', 'wasm/'],
  ...['dsp/math', 'dsp/shapes', 'hard-cases/scores', 'scheduling/executor', 'scheduling/primitives'],
  ...['allocation', 'command-line', 'commands', 'defs', 'real-time', 'transport'].map((it) => `server/${it}`),
  ...['offline', 'reading', 'writing'].map((it) => `sound-files/${it}`),
  CONFORMANCE,
];
/** Between them these use every operator, the shapes of loop, and long kernels. */
const NODE_DEPENDENT_FAMILIES = ['fft', 'graphs', 'operators'];

const { values, positionals } = parseArgs({
  options: { 'node-dependent': { type: 'boolean' } },
  allowPositionals: true,
});
const starts = [...positionals, ...(values['node-dependent'] ? NODE_DEPENDENT : [])];
// The sources say which tests exist: dist/ may hold some that have been deleted.
const all = globSync('**/*.test.ts', { cwd: inProject('test') }).map((file) => file.replace('.test.ts', ''));
for (const start of starts) {
  if (!all.some((name) => name.startsWith(start))) throw new Error(`no test's path starts with ${start}`);
}
const chosen = all
  .filter((name) => starts.length === 0 || starts.some((start) => name.startsWith(start)))
  .sort((a, b) => Number(b === CONFORMANCE) - Number(a === CONFORMANCE) || a.localeCompare(b));

function execute(name: string): Promise<{ failed: boolean; stdout: string; stderr: string }> {
  const families = name === CONFORMANCE && values['node-dependent'] ? NODE_DEPENDENT_FAMILIES : [];
  const options = {
    cwd: inProject(),
    env: { ...process.env, TAP_TIMEOUT: String(TIMEOUT_SECONDS) },
    // By then tap has failed to end the test, and to say what it waited for.
    timeout: (TIMEOUT_SECONDS + 30) * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: Infinity,
  } as const;
  return new Promise((resolve) => {
    const { pid } = execFile(
      process.execPath,
      [`dist/test/${name}.test.js`, ...families],
      options,
      (error, stdout, stderr) => resolve({ failed: error !== null, stdout, stderr }),
    );
    // By far the longest, it fills the time in which the others wait, and gives way to those that play live.
    if (pid && name === CONFORMANCE) setPriority(pid, Math.min(getPriority() + 5, 19));
  });
}

const totals = { pass: 0, fail: 0, skip: 0 };

/** Prints a line for the file, and its skips; or if it fails, all but the assertions that passed. */
async function run(name: string): Promise<void> {
  const began = performance.now();
  const { failed, stdout, stderr } = await execute(name);
  const counts = /^# \{ total: .*\}$/m.exec(stdout)?.[0];
  const count = (kind: string) => Number(new RegExp(`${kind}: (\\d+)`).exec(counts ?? '')?.[1] ?? 0);
  const failures = Math.max(count('fail'), Number(failed || !counts));
  totals.pass += count('pass');
  totals.skip += count('skip');
  totals.fail += failures;
  const shown = stdout
    .split('\n')
    .filter((line) => / # SKIP/.test(line) || (failures && !/^\s*ok /.test(line)));
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  console.log([`${failures ? 'not ok' : 'ok'} ${name} (${seconds} s)`, ...shown].join('\n'));
  process.stderr.write(stderr);
}

/**
 * JACK names a client's socket after the client alone, whatever the server. So of two clients of one name that
 * open together, on two servers, one can fail. Files that start JACK therefore take turns.
 */
const startsJack = (name: string) =>
  /\bstartJack\(/.test(readFileSync(inProject(`test/${name}.test.ts`), 'utf8'));
const jackQueue = chosen.filter(startsJack);
const queue = chosen.filter((name) => !jackQueue.includes(name));

async function work(...queues: string[][]): Promise<void> {
  for (const names of queues) for (let name; (name = names.shift());) await run(name);
}

console.log(`${chosen.length} files on Node ${process.versions.node}`);
// Many tests spend their time waiting for audio.
await Promise.all([
  work(jackQueue, queue),
  ...Array.from({ length: availableParallelism() }, () => work(queue)),
]);
console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`);
process.exitCode = Number(totals.fail > 0);
