// Starting, loading defs, idling, and the two ends of the range of voices. Live figures are on a dummy JACK.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startJack } from '../test/support/jack.js';
import { SONIC_PI_DEFS } from '../test/support/project.js';
import { KILONOVA, SCSYNTH, type Server } from '../test/support/render.js';
import { sclang } from '../test/support/sclang.js';
import { type Command, score } from '../test/support/score.js';
import { type Client, connectTcp, freePort } from '../test/support/server.js';
import { type Signal, ar, controls, env, kr, synthDef } from '../test/support/synthdef.js';
import {
  SIZES,
  SUPERNOVA,
  type Settings,
  inScratch,
  inTurn,
  median,
  repeated,
  stop,
  table,
  timeRender,
  withTeardown,
} from './support.js';

const IDLE_SECONDS = 3;
const VOICE_COUNTS = [800, 2400, 8000];
/** Of every score that counts voices. */
const VOICE_SECONDS = 8000;

type Figures = Record<string, string>;

/** What `{ }.play` puts around a signal. */
function played(name: string, signal: () => Signal[]): Buffer {
  return synthDef(name, () => {
    const { out, gate, fadeTime } = controls({ out: 0, gate: 1, fadeTime: 0.02 });
    const fade = kr('EnvGen', gate, 1, 0, fadeTime, 2, env([fadeTime.le(0), 1, 0], [1, 1], 'lin', 1));
    ar(
      'Out',
      out,
      signal().map((channel) => channel.mul(fade)),
    );
  });
}

/** Each `variation` has other constants, so no server can reuse an earlier one's code. */
const sine = (variation: number) => played('sine', () => [ar('SinOsc', 440 + variation, 0)]);

/** Twenty units. */
const typical = (variation: number) =>
  played('typical', () => {
    const { note, pan } = controls({ note: 60, pan: 0 });
    const freq = kr('Lag', note.midicps(), 0.1);
    const cutoff = kr('LFNoise1', 0.5).madd(800, 1200 + variation);
    const tone = ar('RLPF', ar('Saw', freq).add(ar('Pulse', freq.mul(1.01), 0.4)), cutoff, 0.3);
    return ar.multi(2, 'Pan2', ar('CombL', tone, 0.2, 0.2, 2), pan, 0.1);
  });

const voice = synthDef('voice', () => {
  const { freq } = controls({ freq: 440 });
  ar('Out', 0, ar('RLPF', ar('LFSaw', freq, 0), 2000, 0.5).mul(1e-4));
});

const voices = (count: number): Command[] => [
  ['/p_new', 1, 0, 0],
  ...Array.from({ length: count }, (_, i): Command => [
    '/s_new',
    'voice',
    1000 + i,
    1,
    1,
    'freq',
    100 + i / 4,
  ]),
];

async function sclangsBootDefs(): Promise<Buffer[]> {
  const folder = inScratch('boot-defs');
  mkdirSync(folder);
  await sclang(
    `SynthDescLib.global.synthDescs.do { |it| it.def.writeDefFile(${JSON.stringify(`${folder}/`)}) }`,
  );
  return readdirSync(folder).map((name) => readFileSync(join(folder, name)));
}

async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Boots a server, lets `use` have it, and stops it. */
async function withServer<T>(
  [program, ...flags]: Server,
  env: NodeJS.ProcessEnv,
  use: (booted: { ready: number; pid: number | undefined; connect: () => Promise<Client> }) => Promise<T>,
): Promise<T> {
  const port = await freePort();
  const start = performance.now();
  const child = spawn(program, [...flags, ...SIZES, '-t', String(port)], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(child, 'exit');
  const clients: Client[] = [];
  try {
    await new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => /(server|Supernova) ready/.test(text) && resolve(0));
      exited.then(() => reject(new Error(`${program} did not boot`)), reject);
    });
    const connect = async () => clients[clients.push(await connectTcp(port)) - 1];
    return await use({ ready: performance.now() - start, pid: child.pid, connect });
  } finally {
    for (const client of clients) client.close();
    await stop(child);
  }
}

/** Resident, without the segment that JACK maps into each of its clients. */
function ownMegabytes(pid: number | undefined): number {
  const mappings = readFileSync(`/proc/${pid}/smaps`, 'utf8').split(/\n(?=[\da-f]+-)/);
  const own = mappings.filter((text) => !text.includes('/dev/shm/jack'));
  return own.reduce((sum, text) => sum + Number(/Rss:\s*(\d+)/.exec(text)?.[1]), 0) / 1024;
}

async function idle(pid: number | undefined): Promise<string> {
  const nanoseconds = () =>
    readdirSync(`/proc/${pid}/task`).reduce(
      (sum, thread) => sum + parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')),
      0,
    );
  await sleep(IDLE_SECONDS * 1000);
  const before = nanoseconds();
  await sleep(IDLE_SECONDS * 1000);
  return `${((nanoseconds() - before) / IDLE_SECONDS / 1e7).toFixed(1)} %, ${ownMegabytes(pid).toFixed(0)} MB`;
}

/** How long some commands take up to /synced, and the audio's highest load that the server reports meanwhile. */
async function load(client: Client, watcher: Client, commands: Command[]): Promise<string> {
  let [done, peak] = [false, 0];
  const loading = milliseconds(() => client.run(...commands)).finally(() => (done = true));
  while (!done) {
    await sleep(50);
    peak = Math.max(peak, Number((await watcher.ask('/status.reply', '/status'))[7]));
  }
  return `${((await loading) / 1000).toFixed(2)} s, ${peak.toFixed(0)} %`;
}

async function liveFigures(
  server: Server,
  env: NodeJS.ProcessEnv,
  bootDefs: Buffer[],
  runs: number,
): Promise<Figures> {
  const boots = await repeated(runs, () =>
    withServer(server, env, async ({ ready, connect }) => {
      const client = await connect();
      await client.run();
      const receive = (def: Buffer) => milliseconds(() => client.ask('/done', '/d_recv', def));
      const each = (def: typeof sine) => inTurn([0, 1, 2, 3, 4, 5], (variation) => receive(def(variation)));
      return { ready, sine: await each(sine), typical: await each(typical) };
    }),
  );
  const shown = (pick: (boot: (typeof boots)[number]) => number[]) =>
    `${median(boots.flatMap(pick)).toFixed(0)} ms`;
  return withServer(server, env, async ({ pid, connect }) => {
    const idling = await idle(pid);
    const [client, watcher] = [await connect(), await connect()];
    await client.run(['/d_recv', voice]);
    await client.run(...voices(32));
    return {
      'Ready for commands': shown(({ ready }) => [ready]),
      '`{ SinOsc.ar }.play`, first def': shown(({ sine }) => sine.slice(0, 1)),
      '`{ SinOsc.ar }.play`, later': shown(({ sine }) => sine.slice(1)),
      '20 UGens, first use of them': shown(({ typical }) => typical.slice(0, 1)),
      '20 UGens, later': shown(({ typical }) => typical.slice(1)),
      'Idle: share of a core, resident': idling,
      [`sclang's ${bootDefs.length} defs; peak audio load`]: await load(
        client,
        watcher,
        bootDefs.map((def) => ['/d_recv', def]),
      ),
      "Sonic Pi's defs; peak audio load": await load(client, watcher, [['/d_loadDir', SONIC_PI_DEFS]]),
      'Resident after loading both': `${ownMegabytes(pid).toFixed(0)} MB`,
    };
  });
}

async function offlineFigures(server: Server, threads: string[], runs: number): Promise<Figures> {
  const path = inScratch('voices.osc');
  const time = async (flags: string[], count: number, seconds: number, repeats = runs) => {
    const commands: Command[] = [['/d_recv', voice], ...voices(count)];
    writeFileSync(
      path,
      score([...commands.map((command): [number, Command] => [0, command]), [seconds, ['/c_set', 0, 0]]]),
    );
    const run = () => timeRender([...server, ...flags], path);
    // supernova crashes on some scores, which must not end the benchmark.
    const failed = { seconds: NaN, peak: NaN };
    const results = await repeated(repeats, server === SUPERNOVA ? () => run().catch(() => failed) : run);
    return { seconds: median(results.map((it) => it.seconds)), peak: results[0].peak };
  };
  const on = (count: number) => (threads.length > 0 ? ['-T', String(count)] : []);
  const figures: Figures = {
    'Render of one block': `${(1000 * (await time(threads, 1, 0)).seconds).toFixed(0)} ms`,
  };
  figures['One voice for 120 s, 1 thread'] = `${(await time(on(1), 1, 120)).seconds.toFixed(2)} s`;
  if (threads.length > 0)
    figures['One voice for 120 s, 2 threads'] = `${(await time(on(2), 1, 120)).seconds.toFixed(2)} s`;
  for (const count of VOICE_COUNTS) {
    const [start, whole] = [
      await time(threads, count, 0, 1),
      await time(threads, count, VOICE_SECONDS / count, 1),
    ];
    const nanoseconds = ((whole.seconds - start.seconds) * 1e9) / (VOICE_SECONDS * 48000);
    figures[`${count} voices: per sample, resident`] =
      `${nanoseconds.toFixed(2)} ns, ${whole.peak.toFixed(0)} MB`;
  }
  return figures;
}

export async function smallCosts({ threads, runs }: Settings): Promise<void> {
  const most = ['-T', String(Math.max(...threads))];
  const servers: [Server, string[]][] = [
    [SCSYNTH, []],
    [SUPERNOVA, most],
    [KILONOVA, most],
  ];
  const bootDefs = await sclangsBootDefs();
  await withTeardown(async (teardown) => {
    const { env } = await startJack({ teardown });
    const columns = await inTurn(servers, async ([server, flags]): Promise<Figures> => ({
      ...(await liveFigures([...server, ...flags], env, bootDefs, runs)),
      ...(await offlineFigures(server, flags, runs)),
    }));
    const row = table(36, 'Cost', 'scsynth', `supernova ${most.join(' ')}`, most.join(' '));
    for (const name of Object.keys(columns[2]))
      row(name, ...columns.map((figures) => figures[name]?.replace(/.*NaN.*/, 'fails') ?? ''));
  });
}
