// Offline speed against scsynth and supernova, whole process.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { SONIC_PI_DEFS, inProject } from '../test/support/project.js';
import { KILONOVA, SCSYNTH, type Server, decodeWav, errorDb } from '../test/support/render.js';
import {
  RENDERED,
  SUPERNOVA,
  type Settings,
  geometricMean,
  inScratch,
  inTurn,
  median,
  repeated,
  table,
  timeRender,
} from './support.js';

/** The paths of the chosen scores, by name. */
export function writeScores(chosen: string[]): Map<string, string> {
  const folder = inScratch('scores');
  const env = { ...process.env, QT_QPA_PLATFORM: 'offscreen', QTWEBENGINE_DISABLE_SANDBOX: '1' };
  mkdirSync(folder, { recursive: true });
  execFileSync('sclang', [inProject('bench/workloads.scd'), folder, SONIC_PI_DEFS], {
    env,
    stdio: 'ignore',
    timeout: 120_000,
  });
  const known = readdirSync(folder).map((file) => basename(file, '.osc'));
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown) throw new Error(`there is no workload '${unknown}'; choose from ${known.join(', ')}`);
  return new Map((chosen.length > 0 ? chosen : known).map((name) => [name, join(folder, `${name}.osc`)]));
}

/** The median time of the runs, and the left channel. */
async function measure(server: Server, score: string, runs: number) {
  const times = await repeated(runs, async () => (await timeRender(server, score)).seconds);
  return { seconds: median(times), sound: decodeWav(readFileSync(RENDERED))[0] };
}

export async function offline({ threads, runs, workloads }: Settings): Promise<void> {
  const scores = writeScores(workloads);
  const most = String(Math.max(...threads));
  const row = table(
    14,
    'Workload',
    'scsynth',
    `supernova -T ${most}`,
    ...threads.map((count) => `-T ${count}`),
    'Difference',
  );
  const ratios = await inTurn([...scores], async ([name, score]) => {
    const theirs = await measure(SCSYNTH, score, runs);
    // supernova crashes on some scores, which must not end the benchmark.
    const supernova = await measure([...SUPERNOVA, '-T', most], score, runs).catch(() => undefined);
    const ours = await inTurn(threads, (count) => measure([...KILONOVA, '-T', String(count)], score, runs));
    const error = Math.max(...ours.map(({ sound }) => errorDb(theirs.sound, sound)));
    const all = [supernova, ...ours];
    const cells = all.map((it) =>
      it ? `${it.seconds.toFixed(2)} s, ${(theirs.seconds / it.seconds).toFixed(1)}×` : 'fails',
    );
    row(name, `${theirs.seconds.toFixed(2)} s`, ...cells, `${error.toFixed(0)} dB`);
    return all.map((it) => it && theirs.seconds / it.seconds);
  });
  const means = ratios[0].map((_, i) => geometricMean(ratios.flatMap((each) => each[i] ?? [])));
  row('Geometric mean', '', ...means.map((mean) => `${mean.toFixed(1)}×`), '');
}
