/** Finds what no number of cores can shorten: the audio thread's own work, and the longest chain of jobs. */
import { NAMED_NODES } from './describe-block.js';
import type { Block, JobRun, PathPart } from './results.js';
import { sum } from './statistics.js';

function longestChain(jobs: readonly JobRun[]): JobRun[] {
  const lengths: number[] = [];
  const longestOf = (places: readonly number[]) =>
    places.reduce((best, place) => (best < 0 || lengths[place] > lengths[best] ? place : best), -1);
  for (let place = jobs.length - 1; place >= 0; place--) {
    const { start, end, successors } = jobs[place];
    lengths[place] = end - start + (lengths[longestOf(successors)] ?? 0);
  }
  const chain: JobRun[] = [];
  for (let place = longestOf([...jobs.keys()]); place >= 0; place = longestOf(jobs[place].successors))
    chain.push(jobs[place]);
  return chain;
}

export function criticalPath(blocks: readonly Block[]): PathPart[] {
  const parts = new Map<
    string,
    Pick<PathPart, 'kind' | 'def'> & { total: number; byNode: Map<number, number> }
  >();
  const add = (kind: PathPart['kind'], microseconds: number, def = '', nodes: readonly number[] = []) => {
    const part = parts.get(`${kind} ${def}`) ?? { kind, def, total: 0, byNode: new Map<number, number>() };
    parts.set(`${kind} ${def}`, part);
    part.total += microseconds;
    for (const node of nodes)
      part.byNode.set(node, (part.byNode.get(node) ?? 0) + microseconds / nodes.length);
  };
  for (const { planningStart, jobsStart, jobsEnd, end, jobs } of blocks) {
    add('commands', planningStart + end - jobsEnd);
    add('planning', jobsStart - planningStart);
    for (const job of longestChain(jobs)) {
      for (const { microseconds, def, nodes } of job.synths) add('synths', microseconds, def, nodes);
      if (job.joins || job.synths.length === 0)
        add('summing', Math.max(0, job.end - job.start - sum(job.synths.map((share) => share.microseconds))));
    }
  }
  const whole = sum([...parts.values()].map(({ total }) => total));
  return [...parts.values()]
    .sort((a, b) => b.total - a.total)
    .map(({ kind, def, total, byNode }) => ({
      kind,
      def,
      nodes: [...byNode]
        .sort(([, a], [, b]) => b - a)
        .slice(0, NAMED_NODES)
        .map(([node]) => node),
      microseconds: total / blocks.length,
      share: total / whole,
    }));
}
