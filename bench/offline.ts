// Offline speed against scsynth, whole process: npm run bench -- [--threads 1,2] [--runs 3] [WORKLOAD...]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { KILONOVA, SCSYNTH, type Server, decodeWav, errorDb } from '../test/support/render.js';

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const SIZES = ['-D', '0', '-R', '0', '-n', '8192', '-m', '262144', '-w', '512', '-i', '0', '-o', '2'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: 'string', default: '1,2' }, runs: { type: 'string', default: '3' } },
});
const threadCounts = values.threads.split(',');
const folder = mkdtempSync(join(tmpdir(), 'kilonova-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

function writeScores(): string[] {
  const sonicPi = inProject('node_modules/supersonic-scsynth-synthdefs/synthdefs');
  const env = { ...process.env, QT_QPA_PLATFORM: 'offscreen', QTWEBENGINE_DISABLE_SANDBOX: '1' };
  execFileSync('sclang', [inProject('bench/workloads.scd'), folder, sonicPi], {
    env,
    stdio: 'ignore',
    timeout: 120_000,
  });
  return readdirSync(folder).map((file) => basename(file, '.osc'));
}

/** The median time of the runs, and the left channel. */
function measure([program, ...flags]: Server, name: string) {
  const output = join(folder, 'out.wav');
  const args = [...flags, ...SIZES, '-N', join(folder, `${name}.osc`), '_', output, '48000', 'WAV', 'float'];
  const times = Array.from({ length: Number(values.runs) }, () => {
    const start = performance.now();
    execFileSync(program, args, { stdio: 'ignore' });
    return (performance.now() - start) / 1000;
  });
  return {
    seconds: times.sort((a, b) => a - b)[times.length >> 1],
    sound: decodeWav(readFileSync(output))[0],
  };
}

const row = (...cells: string[]) => console.log(`| ${cells.map((cell) => cell.padEnd(14)).join(' | ')} |`);
const known = writeScores();
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) throw new Error(`there is no workload '${unknown}'; choose from ${known.join(', ')}`);

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
row('Workload', 'scsynth', ...threadCounts.map((count) => `-T ${count}`), 'Difference');
row(...Array(threadCounts.length + 3).fill('---'));
const ratios = (positionals.length > 0 ? positionals : known).map((name) => {
  const theirs = measure(SCSYNTH, name);
  const ours = threadCounts.map((count) => measure([...KILONOVA, '-T', count], name));
  const error = Math.max(...ours.map(({ sound }) => errorDb(theirs.sound, sound)));
  const cells = ours.map(
    ({ seconds }) => `${seconds.toFixed(2)} s, ${(theirs.seconds / seconds).toFixed(1)}×`,
  );
  row(name, `${theirs.seconds.toFixed(2)} s`, ...cells, `${error.toFixed(0)} dB`);
  return ours.map(({ seconds }) => theirs.seconds / seconds);
});
const means = threadCounts.map(
  (_, i) => ratios.reduce((product, each) => product * each[i], 1) ** (1 / ratios.length),
);
row('Geometric mean', '', ...means.map((mean) => `${mean.toFixed(1)}×`), '');
