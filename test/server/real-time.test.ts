import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { startSabotaged } from '../faults/support.js';
import { metricsOf, note, noteDef, setUp } from '../support/concert.js';
import { needsJack, startJack, until } from '../support/jack.js';
import { KILONOVA } from '../support/render.js';
import { type Client, inSeconds, startServer } from '../support/server.js';
import type { Report } from '../support/spy.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

t.setTimeout(600_000);

const JACK = ['--driver', 'jack'];

const coresIn = (status: string) => /Cpus_allowed_list:\s*(.*)/.exec(status)?.[1] ?? '';

const Policy = { ordinary: '0', fifo: '1' };
const policyOf = (task: string) => readFileSync(`${task}/stat`, 'utf8').split(') ')[1].split(' ')[38];

/** The cores that each of a process's SCHED_FIFO threads may use. */
function realTimeThreads(pid: number | undefined): string[] {
  return readdirSync(`/proc/${pid}/task`).flatMap((thread) => {
    const task = `/proc/${pid}/task/${thread}`;
    return policyOf(task) === Policy.fifo ? coresIn(readFileSync(`${task}/status`, 'utf8')) : [];
  });
}

async function playsOn(client: Client): Promise<boolean> {
  const { periods } = await metricsOf(client);
  return until('more periods', async () => (await metricsOf(client)).periods > periods + 20);
}

const inheriting = ['chrt', '--fifo', '1', ...KILONOVA];
const mayInherit = {
  skip:
    needs('chrt').skip ||
    (spawnSync('chrt', ['--fifo', '1', 'true']).status !== 0 && 'real-time priority is not allowed'),
};

await t.test("the priority of sclang's clock thread is not kept", mayInherit, async (t) => {
  const { child, output } = await startServer(t, { server: inheriting });
  t.strictSame(realTimeThreads(child.pid), []);
  t.notMatch(output.stdout, /inherited/);

  const withoutChrt = ['chrt', '--fifo', '1', 'env', 'PATH=/nowhere', ...KILONOVA, '-v'];
  const printed = execFileSync(withoutChrt[0], withoutChrt.slice(1), { encoding: 'utf8' });
  t.match(printed, /^All threads have inherited real-time priority.*chrt.*\nkilonova /);
});

await t.test('under JACK', needsJack(), async (t) => {
  const { env } = await startJack(t, { period: 128 });

  await t.test('threads that play', async (t) => {
    const NODE_OPTIONS = `--import ${new URL('../support/spy.js', import.meta.url)}`;
    const server = await startServer(t, {
      server: mayInherit.skip ? KILONOVA : inheriting,
      flags: [...JACK, '-m', 8192, '-L'],
      env: { ...env, NODE_OPTIONS },
    });
    const { output, child } = server;
    const client = await server.tcp();
    const fresh = await metricsOf(client);
    t.match(
      fresh,
      { synths: 0, groups: 1, loadedDefs: 0, waitingBundles: 0 },
      'the rehearsal leaves nothing',
    );

    const locked = /VmLck:\s*[1-9]/.test(readFileSync(`/proc/${child.pid}/status`, 'utf8'));
    t.equal(locked, !output.stdout.includes('Memory is not locked'), '-L locks memory, or says why not');
    // JACK's own thread has priority wherever that is allowed.
    if (realTimeThreads(child.pid).length > 0) {
      await until('the helper', () => realTimeThreads(child.pid).length === 3);
      t.ok(await until('pinning', () => realTimeThreads(child.pid).some((cores) => /^\d+$/.test(cores))));
    }

    const chatter = synthDef('chatter', () => kr('SendTrig', kr('Impulse', 300, 0), 0, kr('WhiteNoise')));
    await client.run(['/d_recv', chatter]);
    for (const commands of setUp(16)) await client.run(...commands);
    await client.run(['/notify', 1], ['/s_new', 'chatter', 11, 0, 0]);
    const reports = (): Report[] =>
      [...output.stdout.matchAll(/^spy (.*)\n/gm)].map(([, it]) => JSON.parse(it));

    let version = 0;
    /** Replaces a def, and returns both threads' reports of the time before it came. */
    async function replaceDef(): Promise<Report[]> {
      const known = reports().length;
      await client.run(['/d_recv', noteDef(++version)]);
      const installs = () =>
        reports()
          .slice(known)
          .filter((report) => report.installs);
      await until('both threads', () => installs().length >= 2);
      return installs();
    }

    let notes = 0;
    async function playNotes(): Promise<void> {
      for (const end = notes + 1000; notes < end; await delay(20)) {
        for (let i = 0; i < 20; i++) client.packet(note(notes++, inSeconds(0.1 + i / 1000), 16));
        for (let i = 0; i < 5; i++) client.packet(note(notes++, 'now', 16));
        for (let i = 0; i < 10; i++) client.send('/status');
        for (const query of ['/metrics', '/threadLoads', '/nodeLoads', '/activeThreads']) client.send(query);
      }
    }

    // A report costs over a kilobyte itself. One boxed number for each period or reply would cost 4 more.
    const MOST_BYTES = 4096;
    await replaceDef();
    const firstReport = reports().length;
    // Until V8 has optimised a function, it boxes doubles, and the code that it then makes counts too.
    let bytes = [Infinity];
    for (let round = 0; round < 90 && Math.max(...bytes) > MOST_BYTES; round++) {
      await playNotes();
      bytes = (await replaceDef()).map((report) => report.bytes);
    }
    t.ok(Math.max(...bytes) <= MOST_BYTES, `1000 notes allocate ${bytes} bytes, after ${notes}`);

    await until('the notes to end', async () => (await metricsOf(client)).synths === 18);
    const known = reports().length;
    for (let i = 0; i < 10; i++) await replaceDef();
    // Each of these follows an installation at once, as the def that was replaced goes.
    const costs = reports()
      .slice(known)
      .flatMap((it) => (it.installs ? [] : it.bytes));
    const usual = costs.sort((a, b) => a - b)[costs.length >> 1];
    t.ok(usual <= MOST_BYTES, `a new def allocates ${usual} bytes`);
    const collections = reports()
      .slice(firstReport)
      .flatMap((report) => report.collections);
    t.strictSame(
      collections.filter(({ kind }) => kind !== 'Scavenge'),
      [],
      'there was no full collection',
    );

    await client.run(['/g_freeAll', 0], ['/d_freeAll'], ['/b_free', 0]);
    await client.run();
    const { synths, groups, loadedDefs, poolFreeBytes, sampleBytes } = fresh;
    t.match(
      await metricsOf(client),
      { synths, groups, loadedDefs, poolFreeBytes, sampleBytes },
      'pools are full again',
    );
  });

  await t.test('where nothing is allowed, one line says what to do', needs('prlimit'), async (t) => {
    const capabilities = '-sys_nice,-ipc_lock';
    const humbled =
      process.getuid?.() === 0
        ? ['setpriv', `--bounding-set=${capabilities}`, `--inh-caps=${capabilities}`]
        : [];
    const server = ['prlimit', '--rtprio=0', '--memlock=65536', ...humbled, ...KILONOVA];
    const { output, tcp } = await startServer(t, { server, flags: [...JACK, '-L'], env });
    t.match(output.stdout.match(/^.*priority.*$/gm), { length: 1, 0: /ulimit -r.*group audio/ });
    t.match(output.stdout.match(/^.*not locked.*$/gm), { length: 1, 0: /ulimit -l.*group audio/ });
    t.ok(await playsOn(await tcp()));
  });

  for (const threads of [2, 6]) {
    await t.test(`${threads} threads on one core`, needs('taskset'), async (t) => {
      const { child, tcp, sabotage } = await startSabotaged(t, { flags: [...JACK, '-T', threads], env });
      // Only now, so that the server still counts on the cores that it had.
      const core = String(parseInt(coresIn(readFileSync('/proc/self/status', 'utf8'))));
      execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', core, String(child.pid)]);
      const client = await tcp();
      const writer = synthDef('writer', () => {
        const { freq } = controls({ freq: 100 });
        ar('BufWr', 0, ar('Phasor', 0, 1, 0, 512, 0), 1, ar('RLPF', ar('Saw', freq), 900, 0.5));
      });
      await client.run(['/d_recv', writer], ['/b_alloc', 0, 512], ['/p_new', 1]);
      for (let id = 100; id < 164; id++) client.send('/s_new', 'writer', id, 0, 1, 'freq', id);
      t.ok(await playsOn(client));
      t.ok(
        await sabotage('holdLock:0'),
        'a holder without priority got the core back while blocks waited for it',
      );
      t.ok(await playsOn(client));
      t.ok(await until('the end of its loan', () => policyOf(`/proc/${child.pid}`) === Policy.ordinary));
    });
  }

  await t.test('blocks go on while the control thread collects its garbage', async (t) => {
    const { sabotage } = await startSabotaged(t, { flags: JACK, env });
    t.ok(await until('a collection that spans blocks', async () => (await sabotage('collect')) >= 8));
  });
});
