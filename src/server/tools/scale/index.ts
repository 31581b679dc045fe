/** `kilonova scale`: what do more threads buy this piece? */
import { accessSync, constants, mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Log } from '../../log.js';
import { ProgressBar } from '../../progress-bar.js';
import { UserError, messageOf } from '../../user-error.js';
import { caveats } from './caveats.js';
import { type Plan, runExperiment, titleOf, trialsOf } from './experiment.js';
import { describeMachine, stolenSeconds } from './machine.js';
import { HELP, type ScaleOptions, parseScaleOptions } from './options.js';
import { peerVersion } from './peers.js';
import { csvOf, htmlOf, tableOf, traceOf } from './report/index.js';
import type { Experiment, Results, TracedRun } from './results.js';
import { findWorkloads } from './workloads.js';

function plansOf({ workloads: words, voices, blockSizes }: ScaleOptions): Plan[] {
  const workloads = words.flatMap(findWorkloads);
  if (voices && workloads.every((workload) => 'path' in workload))
    throw new UserError('--voices is for defs and built-in workloads: a score starts its own');
  return workloads.flatMap((workload) =>
    ('path' in workload ? [null] : (voices ?? [workload.usualVoices])).flatMap((count) =>
      blockSizes.map((blockSize) => ({ workload, voices: count, blockSize })),
    ),
  );
}

/** Fails now, and not after the measuring. */
function prepareFile(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    const earlier = statSync(path, { throwIfNoEntry: false });
    if (earlier?.isDirectory()) throw new Error('it is a folder');
    accessSync(earlier ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw new UserError(`cannot write '${path}': ${messageOf(error)}`);
  }
}

function save(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw new UserError(`cannot write '${path}': ${messageOf(error)}`);
  }
}

/** In local time. */
function datedName(date: Date): string {
  const local = new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString();
  return `scale-${local.slice(0, 19).replace('T', '-').replaceAll(':', '')}`;
}

async function measure(options: ScaleOptions, plans: Plan[], date: Date, signal: AbortSignal) {
  const notes = new Set<string>();
  const versions: Record<string, string> = {};
  for (const peer of options.peers) {
    const version = peerVersion(peer);
    if (version) versions[peer] = version;
    else notes.add(`${peer} is left out: it is not on the PATH.`);
  }
  const peers = Object.keys(versions);
  const bar = process.stderr.isTTY ? new ProgressBar(process.stderr) : undefined;
  const log = new Log(0, (line) => process.stderr.write(`${line}\n`));
  const total = plans.reduce((trials, plan) => trials + trialsOf({ options, peers }, plan), 0);
  let done = 0;
  const advance = (trials: number) => bar?.draw((done += trials) / total);

  const [stolenBefore, began] = [stolenSeconds(), performance.now()];
  const folder = mkdtempSync(join(tmpdir(), 'kilonova-scale-'));
  const experiments: Experiment[] = [];
  const traced: TracedRun[] = [];
  try {
    for (const [index, plan] of plans.entries()) {
      bar?.clear();
      log.print(`Measuring ${index + 1} of ${plans.length}: ${titleOf(plan)}`);
      advance(0);
      try {
        const found = await runExperiment({ options, peers, folder, signal, notes, advance }, plan);
        experiments.push(found.experiment);
        if (options.trace !== undefined) traced.push(...found.traced);
      } catch (error) {
        // What has been measured is worth keeping.
        if (!signal.aborted && !(error instanceof UserError && plans.length > 1)) throw error;
        process.exitCode = 1;
        notes.add(
          signal.aborted
            ? `The run was stopped during ${titleOf(plan)}.`
            : `${titleOf(plan)} is left out: ${messageOf(error)}`,
        );
        if (signal.aborted) break;
      }
    }
  } finally {
    bar?.clear();
    rmSync(folder, { recursive: true, force: true });
  }
  if (experiments.length === 0) throw new UserError(`nothing was measured. ${[...notes].join(' ')}`);

  const machine = describeMachine(versions);
  const { threads, blockSizes, sampleRate, repeats } = options;
  const settings = { arguments: options.arguments, threads, blockSizes, sampleRate, repeats };
  const stolen = (stolenSeconds() - stolenBefore) / ((machine.cores * (performance.now() - began)) / 1000);
  const all = [...caveats(machine, settings, experiments, stolen), ...notes];
  const results: Results = {
    format: 1,
    date: date.toISOString(),
    machine,
    settings,
    experiments,
    notes: all,
  };
  return { results, traced };
}

export async function scale(args: readonly string[]): Promise<void> {
  if (args[0] === '-h' || args.includes('--help')) return console.log(HELP);
  const options = parseScaleOptions(args);
  const plans = plansOf(options);
  const date = new Date();
  const name =
    options.out?.replace(/\.(html|csv|json)$/, '').replace(/(?<=^|\/)$/, datedName(date)) ?? datedName(date);
  const [json, csv, html] = ['json', 'csv', 'html'].map((ending) => `${name}.${ending}`);
  const files = [html, csv, json, ...(options.trace === undefined ? [] : [options.trace])];
  if (new Set(files.map((file) => join(file))).size < files.length)
    throw new UserError(`--trace and --out both name '${options.trace}'`);
  files.forEach(prepareFile);

  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => stop.abort());
  const { results, traced } = await measure(options, plans, date, stop.signal);
  console.log(tableOf(results));
  save(json, `${JSON.stringify(results, undefined, 1)}\n`);
  save(csv, csvOf(results));
  save(html, await htmlOf(results));
  if (options.trace !== undefined) save(options.trace, traceOf(results, traced));
  new Log(0, console.log).print(`\nWrote ${files.join(', ')}`);
}
