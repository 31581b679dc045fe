/** What each thread did during a block, for the timeline and the trace. */
import type { Block, JobRun } from '../results.js';
import { STAGES, counted } from './words.js';

export const threadName = (thread: number): string => (thread === 0 ? 'audio' : `helper ${thread}`);

/** The audio thread's work before and after the jobs. */
export const stagesOf = ({ planningStart, jobsStart, jobsEnd, end }: Block) =>
  [
    { kind: 'commands', name: 'commands', start: 0, end: planningStart },
    { kind: 'planning', name: STAGES.planning, start: planningStart, end: jobsStart },
    { kind: 'commands', name: 'done actions and output', start: jobsEnd, end },
  ] as const;

/** When a job has added up the bus sums before it, and turns to its synths. */
export const synthsStart = ({ joins, start, end, synths }: JobRun): number =>
  joins
    ? Math.max(
        start,
        synths.reduce((time, { microseconds }) => time - microseconds, end),
      )
    : start;

export function jobName({ joins, synths: [first, ...others] }: JobRun): string {
  if (!first) return joins ? STAGES.summing : 'no running synth';
  return `${first.count} × ${first.def}${others.length > 0 ? ` and ${counted(others.length, 'other def')}` : ''}`;
}
