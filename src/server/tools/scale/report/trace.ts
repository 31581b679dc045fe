/** Profiled blocks in Chrome's trace-event JSON, which Perfetto opens. Times are in microseconds. */
import type { Block, JobRun, Results, TracedRun } from '../results.js';
import { jobName, stagesOf, threadName } from './spans.js';
import { counted, nameOf, printable, setUpOf } from './words.js';

/** Readers take thread IDs to be unique across processes, and a main thread's to be that of its process. */
const IDS_PER_RUN = 10_000;

/** Eighths are exact both as doubles and as nanoseconds, so no reader's rounding makes neighbours overlap. */
const snapped = (microseconds: number) => Math.round(8 * microseconds) / 8;

/** For each job that waits, the one that it waited for longest. An arrow for every dependency would hide the jobs. */
function releasers(jobs: readonly JobRun[]): Map<JobRun, JobRun> {
  const byEnd = jobs.toSorted((a, b) => a.end - b.end);
  return new Map(byEnd.flatMap((job) => job.successors.map((place) => [jobs[place], job] as const)));
}

function* blockEvents(block: Block, pid: number, origin: number) {
  const at = (thread: number, time: number) => ({ pid, tid: pid + thread, ts: origin + snapped(time) });
  const length = (span: { start: number; end: number }) => snapped(span.end) - snapped(span.start);
  const slice = (
    cat: string,
    name: string,
    span: { thread?: number; start: number; end: number },
    args = {},
  ) => ({
    ph: 'X',
    cat,
    name: printable(name),
    ...at(span.thread ?? 0, span.start),
    dur: length(span),
    args,
  });

  yield slice('block', 'block', { start: 0, end: block.end }, { index: block.index });
  for (const stage of stagesOf(block)) if (length(stage) > 0) yield slice('stage', stage.name, stage);
  for (const [place, job] of block.jobs.entries())
    yield slice('job', jobName(job), job, {
      job: place,
      waitingJobs: job.successors,
      joins: job.joins,
      synths: job.synths,
    });

  for (const [job, releaser] of releasers(block.jobs)) {
    if (length(job) === 0 || length(releaser) === 0) continue;
    // Perfetto binds each end to the slice that encloses it, and DevTools to one of the same start and category.
    const flow = { cat: 'job', name: 'releases', id: 0 };
    yield { ph: 's', ...flow, ...at(releaser.thread, releaser.start) };
    yield { ph: 'f', bp: 'e', ...flow, ...at(job.thread, job.start) };
  }
}

function* runEvents({ experiment, threads, blocks }: TracedRun, pid: number, setUp: object) {
  const name = printable(`${nameOf(experiment)}, ${counted(threads, 'thread')}`);
  yield { ph: 'M', name: 'process_name', pid, args: { name } };
  yield { ph: 'M', name: 'process_sort_index', pid, args: { sort_index: pid } };
  for (let thread = 0; thread < threads; thread++)
    yield { ph: 'M', name: 'thread_name', pid, tid: pid + thread, args: { name: threadName(thread) } };
  // Viewers show the arguments of an event more readily than the file's metadata.
  const args = { ...setUp, 'Deadline (µs)': experiment.deadlineMicroseconds };
  yield { ph: 'i', s: 'p', cat: 'set-up', name: 'machine and settings', pid, tid: pid, ts: 0, args };

  let origin = 0;
  for (const block of blocks) {
    yield* blockEvents(block, pid, origin);
    origin += Math.ceil(block.end) + 1;
  }
}

export function traceOf(results: Results, runs: readonly TracedRun[]): string {
  const { date, machine, settings, notes } = results;
  let flows = 0;
  const traceEvents = runs
    .flatMap((run, place) => [...runEvents(run, (place + 1) * IDS_PER_RUN, setUpOf(results))])
    .map((event) => ('id' in event ? { ...event, id: event.ph === 's' ? ++flows : flows } : event));
  return `${JSON.stringify({ traceEvents, displayTimeUnit: 'ns', metadata: { date, machine, settings, notes } })}\n`;
}
