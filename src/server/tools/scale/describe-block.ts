/** Reads the block that has just been timed out of the engine. */
import { BESIDE_PREVIOUS, Def, Job, Node } from '../../../memory/records.js';
import type { Controller } from '../../control/controller.js';
import type { Core } from '../../engine/core.js';
import { Mark } from '../../engine/profiler.js';
import type { Block, JobRun, SynthShare } from './results.js';
import { sum } from './statistics.js';

export const NAMED_NODES = 4;

/** The running synths of a job by def, each with its usual time. */
function synthsOf({ heap }: Core, job: number) {
  const byDef = new Map<number, { id: number; microseconds: number | undefined }[]>();
  const voices = heap.get(job, Job.voices) >> 2;
  for (const voice of heap.i32.subarray(voices, voices + heap.get(job, Job.voiceCount))) {
    const node = voice & ~BESIDE_PREVIOUS;
    if (heap.get(node, Node.held) !== 0) continue;
    const def = heap.get(node, Node.def);
    const microseconds =
      heap.get(node, Node.timings) > 0 ? heap.f32[(node + Node.microseconds.offset) >> 2] : undefined;
    if (!byDef.has(def)) byDef.set(def, []);
    byDef.get(def)?.push({ id: heap.get(node, Node.id), microseconds });
  }
  return [...byDef].map(([def, synths]) => {
    // A synth too young to have been timed is taken to be like the others of its def.
    const known = synths.flatMap(({ microseconds }) => microseconds ?? []);
    const usual = known.length > 0 ? sum(known) / known.length : heap.get(def, Def.cost) / 1000;
    return { def, synths: synths.map(({ id, microseconds = usual }) => ({ id, microseconds })) };
  });
}

/** Shares a job's time among its synths in proportion to their usual times. What a join leaves over is its summing. */
function sharesOf(
  control: Controller,
  core: Core,
  job: number,
  microseconds: number,
  joins: boolean,
): SynthShare[] {
  const shares = synthsOf(core, job).map(({ def, synths }) => ({
    def: control.symbols.text(core.defs.nameOf(def)),
    count: synths.length,
    nodes: synths
      .sort((a, b) => b.microseconds - a.microseconds)
      .slice(0, NAMED_NODES)
      .map(({ id }) => id),
    microseconds: sum(synths.map((synth) => synth.microseconds)) + Number.EPSILON,
  }));
  const scale = Math.min(microseconds / sum(shares.map((share) => share.microseconds)), joins ? 1 : Infinity);
  return shares
    .map((share) => ({ ...share, microseconds: rounded(scale * share.microseconds) }))
    .sort((a, b) => b.microseconds - a.microseconds);
}

/** To the nanosecond. */
const rounded = (microseconds: number) => Math.round(1000 * microseconds) / 1000;

export function describeBlock(control: Controller, core: Core, index: number): Block {
  const { heap, scheduler } = core;
  const { graph } = scheduler;
  const { marks } = core.profiler;
  const at = (seconds: number) => rounded(1e6 * (seconds - marks[Mark.start]));
  const jobs = Array.from({ length: scheduler.jobCount }, (_, place): JobRun => {
    const job = scheduler.jobAddress(place);
    const [start, end] = [at(heap.getDouble(job, Job.start)), at(heap.getDouble(job, Job.end))];
    const joins = heap.get(job, Job.joins) !== 0;
    const successors: number[] = [];
    for (let edge = graph.firstEdge(place); edge !== 0; edge = graph.nextEdge(edge))
      if (graph.target(edge) >= 0) successors.push(graph.target(edge));
    const synths = sharesOf(control, core, job, end - start, joins);
    return { thread: heap.get(job, Job.thread), start, end, successors, joins, synths };
  });
  const [planningStart, jobsStart, jobsEnd, end] = [
    Mark.planningStart,
    Mark.jobsStart,
    Mark.jobsEnd,
    Mark.end,
  ].map((mark) => at(marks[mark]));
  return { index, planningStart, jobsStart, jobsEnd, end, jobs };
}
