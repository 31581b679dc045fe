// npm run soak -- [--minutes 10] [--turn 10] [--servers scsynth,supernova,kilonova] [--voices 256] [--threads N]
//                 [--let-cores-idle]
import { spawn } from 'node:child_process';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { stolenSeconds } from '../src/server/tools/scale/machine.js';
import { sum } from '../src/server/tools/scale/statistics.js';
import {
  GROUPS,
  NOTES_PER_SECOND,
  metricsOf,
  note,
  noteDef,
  reloadSample,
  setUp,
} from '../test/support/concert.js';
import { dependent } from '../test/support/jack.js';
import { encodeWav } from '../test/support/render.js';
import { type Client, inSeconds } from '../test/support/server.js';
import { ar, synthDef } from '../test/support/synthdef.js';
import { SAMPLE_RATE, type Readings, type Stage, liveServers, onStage } from './stage.js';
import { inScratch, megabytes, table } from './support.js';

const PERIOD = 128;
const LATENCY_SECONDS = 0.1;
const TICK_MILLISECONDS = 5;
const LAST_NOTE_MILLISECONDS = 400;
/** A def is replaced and the sample reloaded this often. */
const NOTES_PER_CHANGE = 5 * NOTES_PER_SECOND;
/** Memory is read at the start, and then at the end of so many equal parts. */
const PARTS = 5;
const POOLS = ['synths', 'groups', 'waitingBundles', 'poolFreeBytes', 'loadedDefs', 'sampleBytes'];
const SAMPLE = inScratch('sample.wav');
const [RECORDING_BUFFER, RECORDER] = [1, 11];

const text = (initial: unknown) => ({ type: 'string', default: String(initial) }) as const;
const { values } = parseArgs({
  options: {
    minutes: text(10),
    turn: text(10),
    servers: text(Object.keys(liveServers(1))),
    voices: text(256),
    'let-cores-idle': { type: 'boolean' },
    threads: text(availableParallelism()),
  },
});
const [minutes, turn, voices, threads] = [values.minutes, values.turn, values.voices, values.threads].map(
  Number,
);
const servers = liveServers(threads);
const names = values.servers.split(',');
if (!(
  minutes > 0 &&
  turn > 0 &&
  Number.isInteger(voices) &&
  voices >= 0 &&
  Number.isInteger(threads) &&
  threads > 0
))
  throw new Error('--minutes and --turn take numbers above 0, and --voices and --threads whole numbers');
if (!names.every((name) => Object.hasOwn(servers, name)))
  throw new Error(`--servers takes some of ${Object.keys(servers)}`);

const recorder = synthDef('recorder', () => ar('DiskOut', RECORDING_BUFFER, ar.multi(2, 'In', 0)));

const NOTES = Math.ceil(minutes * 60 * NOTES_PER_SECOND);
const TURNS = Math.ceil((minutes * 60) / turn);

async function levels(client: Client, name: string): Promise<Record<string, number>> {
  if (name === 'kilonova') return metricsOf(client);
  const [, , , synths, groups] = (await client.ask('/status.reply', '/status')).map(Number);
  return { synths, groups };
}

/**
 * A core that falls idle can take milliseconds to wake, above all in a virtual machine. These loops prevent that,
 * and give way to any other thread. They end with this process.
 */
function keepCoresAwake(): void {
  for (let core = 0; core < availableParallelism(); core++)
    spawn(...dependent('chrt', '--idle', '0', 'sh', '-c', 'while :; do :; done'), {
      stdio: 'ignore',
    }).unref();
}

/** One server, which lives through the whole soak and is paused between its turns. */
class Performer {
  readonly turns: (Readings & { stolen: number })[] = [];
  readonly heard = { '/n_end': 0, '/fail': 0 };
  readonly memory: number[] = [];
  before: Record<string, number> = {};
  after: Record<string, number> = {};
  recorded = 0;
  readonly #recording: string;
  #sent = 0;

  constructor(
    readonly name: string,
    private readonly stage: Stage,
  ) {
    this.#recording = inScratch(`recording-${stage.pid}.wav`);
  }

  async begin(): Promise<void> {
    const { client, pid } = this.stage;
    for (const commands of setUp(voices)) await client.run(...commands);
    await client.run(reloadSample(SAMPLE), ['/d_recv', recorder], ['/b_alloc', RECORDING_BUFFER, 65536, 2]);
    await client.run(['/b_write', RECORDING_BUFFER, this.#recording, 'wav', 'int16', 0, 0, 1]);
    await client.run(['/s_new', 'recorder', RECORDER, 1, 0], ['/notify', 1]);
    this.before = await levels(client, this.name);
    this.memory.push(megabytes(pid, 'RssAnon'));
    await this.#setRunning(0);
  }

  async takeTurn(): Promise<void> {
    let stolen = 0;
    const readings = await this.stage.measure(true, async () => {
      const stolenBefore = stolenSeconds();
      await this.#setRunning(1);
      await this.#play(Math.round((NOTES * (this.turns.length + 1)) / TURNS));
      stolen = stolenSeconds() - stolenBefore;
    });
    this.turns.push({ ...readings, stolen });
    await sleep(LAST_NOTE_MILLISECONDS);
    await this.#setRunning(0);
  }

  async end(): Promise<void> {
    const { client } = this.stage;
    await this.#setRunning(1);
    await sleep(1000);
    await this.#setRunning(0);
    this.after = await levels(client, this.name);
    await client.run(['/n_free', RECORDER], ['/b_close', RECORDING_BUFFER]);
    this.recorded = statSync(this.#recording).size / 4 / SAMPLE_RATE;
    rmSync(this.#recording);
  }

  /** Sends the notes up to `last` by the clock, whatever the server does. */
  async #play(last: number): Promise<void> {
    const { client, pid } = this.stage;
    const [began, first, firstTime] = [performance.now(), this.#sent, inSeconds(LATENCY_SECONDS)];
    for (; this.#sent < last; await sleep(TICK_MILLISECONDS)) {
      if (client.closed) throw new Error(`${this.name} went after ${this.#sent} notes`);
      const due = Math.min(last, first + ((performance.now() - began) / 1000) * NOTES_PER_SECOND);
      for (; this.#sent < due; this.#sent++)
        this.#send(this.#sent, firstTime + (this.#sent - first) / NOTES_PER_SECOND);
      while (this.#sent * PARTS >= this.memory.length * NOTES) this.memory.push(megabytes(pid, 'RssAnon'));
      this.#count(client.replies.splice(0));
    }
  }

  #send(index: number, time: number): void {
    const { client } = this.stage;
    client.packet(note(index, time, voices));
    if (index % NOTES_PER_SECOND === 0) client.send('/status');
    if (index % NOTES_PER_CHANGE !== NOTES_PER_SECOND) return;
    client.send('/d_recv', noteDef(1 + Math.floor(index / NOTES_PER_CHANGE)));
    client.send(...reloadSample(SAMPLE));
  }

  async #setRunning(flag: number): Promise<void> {
    this.#count(
      await this.stage.client.run(['/n_run', ...[...GROUPS, RECORDER].flatMap((id) => [id, flag])]),
    );
  }

  #count(replies: Client['replies']): void {
    for (const [address] of replies) if (address in this.heard) this.heard[address]++;
  }
}

/** The machine's own stalls come in spells. Short turns, in an order that rotates, share them out evenly. */
async function soak(performers: Performer[]): Promise<Performer[]> {
  const name = names[performers.length];
  if (name !== undefined) {
    return onStage(servers[name], PERIOD, async (stage) => {
      const performer = new Performer(name, stage);
      await performer.begin();
      return soak([...performers, performer]);
    });
  }
  for (let round = 0; round < TURNS; round++) {
    for (let i = 0; i < performers.length; i++) await performers[(round + i) % performers.length].takeTurn();
    const news = performers.map(
      ({ name, turns }) => `${name} ${turns[round].xruns} (${turns[round].stolen.toFixed(2)} s)`,
    );
    console.error(`Xruns (and time stolen) in round ${round + 1} of ${TURNS}: ${news.join(', ')}`);
  }
  for (const performer of performers) await performer.end();
  return performers;
}

writeFileSync(
  SAMPLE,
  encodeWav([Float32Array.from({ length: 5 * SAMPLE_RATE }, (_, i) => Math.sin(i / 20))], SAMPLE_RATE),
);
const milliseconds = (frames: number) => `${((1000 * frames) / SAMPLE_RATE).toFixed(2)} ms`;
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
console.log(`${minutes} minutes, ${voices} voices, -T ${threads}, periods of ${milliseconds(PERIOD)}\n`);

if (!values['let-cores-idle']) keepCoresAwake();
const results = await soak([]);

const timeRow = table(
  14,
  'Server',
  'Xruns',
  'Turns without',
  'Late periods',
  'Median',
  '99.9th',
  'Worst',
  'Stolen',
);
for (const { name, turns } of results) {
  const times = Float64Array.from(turns.flatMap((one) => one.times)).sort();
  timeRow(
    name,
    `${sum(turns.map((one) => one.xruns))}`,
    `${turns.filter((one) => one.xruns === 0).length} of ${TURNS}`,
    `${times.filter((frames) => frames > PERIOD).length}`,
    ...[0.5, 0.999, 1].map((share) => milliseconds(times[Math.ceil(share * times.length) - 1])),
    `${sum(turns.map((one) => one.stolen)).toFixed(2)} s`,
  );
}

console.log();
const workRow = table(14, 'Server', 'Notes ended', 'Failures', 'Recorded');
for (const { name, heard, recorded } of results)
  workRow(name, `${heard['/n_end']}`, `${heard['/fail']}`, `${recorded.toFixed(0)} s`);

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
