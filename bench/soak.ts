// npm run soak -- [--minutes 10] [--servers scsynth,supernova,kilonova] [--voices 256] [--threads N]
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { NOTES_PER_SECOND, metricsOf, note, noteDef, reloadSample, setUp } from '../test/support/concert.js';
import { encodeWav } from '../test/support/render.js';
import { type Client, inSeconds } from '../test/support/server.js';
import { ar, synthDef } from '../test/support/synthdef.js';
import { SAMPLE_RATE, type Stage, liveServers, onStage } from './stage.js';
import { inScratch, inTurn, megabytes, table } from './support.js';

const PERIOD = 128;
const LATENCY_SECONDS = 0.1;
const TICK_MILLISECONDS = 5;
/** A def is replaced and the sample reloaded this often. */
const NOTES_PER_CHANGE = 5 * NOTES_PER_SECOND;
/** Memory is read at the start, and then at the end of so many equal parts. */
const PARTS = 5;
const POOLS = ['synths', 'groups', 'waitingBundles', 'poolFreeBytes', 'loadedDefs', 'sampleBytes'];
const [SAMPLE, RECORDING] = [inScratch('sample.wav'), inScratch('recording.wav')];
const [RECORDING_BUFFER, RECORDER] = [1, 11];

const text = (initial: unknown) => ({ type: 'string', default: String(initial) }) as const;
const { values } = parseArgs({
  options: {
    minutes: text(10),
    servers: text(Object.keys(liveServers(1))),
    voices: text(256),
    threads: text(availableParallelism()),
  },
});
const [minutes, voices, threads] = [values.minutes, values.voices, values.threads].map(Number);
const servers = liveServers(threads);
const names = values.servers.split(',');
if (!(minutes > 0 && Number.isInteger(voices) && voices >= 0 && Number.isInteger(threads) && threads > 0))
  throw new Error('--minutes takes a number above 0, and --voices and --threads whole numbers');
if (!names.every((name) => Object.hasOwn(servers, name)))
  throw new Error(`--servers takes some of ${Object.keys(servers)}`);

const recorder = synthDef('recorder', () => ar('DiskOut', RECORDING_BUFFER, ar.multi(2, 'In', 0)));

/** Sends the notes by the clock, whatever the server does. Returns the memory in use as they went by. */
async function play({ client, pid }: Stage, count: (address: string) => void): Promise<number[]> {
  const total = Math.ceil(minutes * 60 * NOTES_PER_SECOND);
  const [began, firstTime] = [performance.now(), inSeconds(LATENCY_SECONDS)];
  const memory = [megabytes(pid, 'RssAnon')];
  for (let sent = 0; sent < total; await sleep(TICK_MILLISECONDS)) {
    if (client.closed) throw new Error(`the server went after ${(sent / NOTES_PER_SECOND).toFixed(0)} s`);
    const due = Math.min(total, ((performance.now() - began) / 1000) * NOTES_PER_SECOND);
    for (; sent < due; sent++) {
      client.packet(note(sent, firstTime + sent / NOTES_PER_SECOND, voices));
      if (sent % NOTES_PER_SECOND === 0) client.send('/status');
      if (sent % NOTES_PER_CHANGE !== NOTES_PER_SECOND) continue;
      client.send('/d_recv', noteDef(1 + Math.floor(sent / NOTES_PER_CHANGE)));
      client.send(...reloadSample(SAMPLE));
    }
    while (sent * PARTS >= memory.length * total) memory.push(megabytes(pid, 'RssAnon'));
    for (const [address] of client.replies.splice(0)) count(address);
  }
  return memory;
}

async function levels(client: Client, name: string): Promise<Record<string, number>> {
  if (name === 'kilonova') return metricsOf(client);
  const [, , , synths, groups] = (await client.ask('/status.reply', '/status')).map(Number);
  return { synths, groups };
}

/** How long the host of a virtual machine has kept its cores waiting, in all. That makes any server late. */
const stolenSeconds = () => Number(readFileSync('/proc/stat', 'utf8').split(/\s+/)[8]) / 100;

const soak = (name: string) =>
  onStage(servers[name], PERIOD, async (stage) => {
    const { client } = stage;
    for (const commands of setUp(voices)) await client.run(...commands);
    await client.run(reloadSample(SAMPLE), ['/d_recv', recorder], ['/b_alloc', RECORDING_BUFFER, 65536, 2]);
    await client.run(['/b_write', RECORDING_BUFFER, RECORDING, 'wav', 'int16', 0, 0, 1]);
    await client.run(['/s_new', 'recorder', RECORDER, 1, 0], ['/notify', 1]);
    const before = await levels(client, name);
    const heard = { '/n_end': 0, '/fail': 0 };
    const count = (address: string) => address in heard && heard[address]++;
    let memory: number[] = [];
    const stolenBefore = stolenSeconds();
    const readings = await stage.measure(true, async () => (memory = await play(stage, count)));
    const stolen = stolenSeconds() - stolenBefore;
    await sleep(1000);
    for (const [address] of await client.run()) count(address);
    const after = await levels(client, name);
    await client.run(['/n_free', RECORDER], ['/b_close', RECORDING_BUFFER]);
    const recorded = statSync(RECORDING).size / 4 / SAMPLE_RATE;
    rmSync(RECORDING);
    return { ...readings, name, memory, heard, before, after, recorded, stolen };
  });

writeFileSync(
  SAMPLE,
  encodeWav([Float32Array.from({ length: 5 * SAMPLE_RATE }, (_, i) => Math.sin(i / 20))], SAMPLE_RATE),
);
const milliseconds = (frames: number) => `${((1000 * frames) / SAMPLE_RATE).toFixed(2)} ms`;
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
console.log(`${minutes} minutes, ${voices} voices, -T ${threads}, periods of ${milliseconds(PERIOD)}\n`);

const row = table(
  14,
  'Server',
  'Xruns',
  'Late periods',
  'Median',
  '99.9th',
  'Worst',
  'Notes ended',
  'Failures',
  'Recorded',
  'Stolen',
);
const outcomes = await inTurn(names, async (name) => {
  const result = await soak(name).catch((error) => row(name, `fails: ${error.message}`));
  if (!result) return [];
  const { xruns, heard, recorded, stolen } = result;
  const times = Float64Array.from(result.times).sort();
  const shares = [0.5, 0.999, 1].map((share) => milliseconds(times[Math.ceil(share * times.length) - 1]));
  const late = times.filter((frames) => frames > PERIOD).length;
  row(
    name,
    `${xruns}`,
    `${late}`,
    ...shares,
    `${heard['/n_end']}`,
    `${heard['/fail']}`,
    `${recorded.toFixed(0)} s`,
    `${stolen.toFixed(2)} s`,
  );
  return [result];
});
const results = outcomes.flat();

console.log();
const moments = Array.from(
  { length: PARTS + 1 },
  (_, part) => `${+((minutes * part) / PARTS).toFixed(2)} min`,
);
const memoryRow = table(15, 'Own memory', ...moments);
for (const { name, memory } of results) memoryRow(name, ...memory.map((size) => `${size.toFixed(0)} MB`));

console.log();
const poolRow = table(14, 'Before, after', ...results.map(({ name }) => name));
for (const pool of POOLS)
  poolRow(
    pool,
    ...results.map(({ before, after }) => (pool in before ? `${before[pool]}, ${after[pool]}` : '')),
  );
if (results.length < names.length) process.exitCode = 1;
