import { BESIDE_PREVIOUS, Def, Job, Node } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { indexOfNode } from './links.js';
import { GROWTH, type PlanLayout, jobAddress } from './plan-writer.js';
import { wordsOf } from './words-of.js';

/** Nanoseconds, roughly, that a new plan takes: at least, and for each synth. */
const [PLAN_COST, PLAN_COST_PER_SYNTH] = [2000, 100];
/** Nanoseconds by which the jobs may differ from their planned costs for ever. */
const FREE_DRIFT = 1000;
/** Of any more drift, about this part is lost in each block, since other threads take over some work. */
const DRIFT_DIVISOR = 4;

/**
 * Edits the voices of a plan's jobs in place, and counts what that costs against making a new plan.
 * Audio thread only, between blocks. A closure for speed, like the outline.
 */
export function createVoiceLists({ heap, map, config }: World, layout: PlanLayout, jobLimit: number) {
  const words = heap.i32;
  const [VOICES, VOICE_COUNT, DEF] = wordsOf(Job.voices, Job.voiceCount, Node.def);
  const [COST, SCOPE_BYTES] = wordsOf(Def.cost, Def.scopeBytes);
  const jobs = new Int32Array(config.nodes);
  /** For each job: the voices and bytes of bus sums that it has room for still, and its cost above the planned. */
  const [spareVoices, spareBytes] = [new Int32Array(jobLimit), new Float64Array(jobLimit)];
  const drifts = new Float64Array(jobLimit);
  /** Nanoseconds: the sum of the drifts' sizes, and what may yet be lost before a new plan is the cheaper. */
  const totals = new Float64Array(2);
  const [DRIFT, PATIENCE] = [0, 1];

  const recordOf = (job: number) => jobAddress(layout, job) >> 2;
  const defOf = (node: number) => words[(node >> 2) + DEF] >> 2;
  const jobOf = (node: number) => jobs[indexOfNode(map, node)];

  function beginPlan(synths: number): void {
    totals[DRIFT] = 0;
    totals[PATIENCE] = PLAN_COST + PLAN_COST_PER_SYNTH * synths;
  }

  function adoptJob(job: number): void {
    const first = words[recordOf(job) + VOICES] >> 2;
    const count = words[recordOf(job) + VOICE_COUNT];
    spareVoices[job] = (GROWTH - 1) * count;
    spareBytes[job] = drifts[job] = 0;
    for (let slot = first; slot < first + count; slot++) {
      const node = words[slot] & ~BESIDE_PREVIOUS;
      jobs[indexOfNode(map, node)] = job;
      spareBytes[job] += (GROWTH - 1) * words[defOf(node) + SCOPE_BYTES];
    }
  }

  /** The index of a node's word. Searching takes about a nanosecond a voice. */
  function slotOf(node: number): number {
    const record = recordOf(jobOf(node));
    const last = (words[record + VOICES] >> 2) + words[record + VOICE_COUNT] - 1;
    let slot = last;
    while ((words[slot] & ~BESIDE_PREVIOUS) !== node) slot--;
    totals[PATIENCE] -= last - slot;
    return slot;
  }

  /** Counts a voice into a job, or with a `change` of -1 out. Returns the end of the job's voices as it was. */
  function count(job: number, def: number, change: number): number {
    const record = recordOf(job);
    spareVoices[job] -= change;
    spareBytes[job] -= change * words[def + SCOPE_BYTES];
    totals[DRIFT] -= Math.abs(drifts[job]);
    drifts[job] += change * words[def + COST];
    totals[DRIFT] += Math.abs(drifts[job]);
    words[record + VOICE_COUNT] += change;
    return (words[record + VOICES] >> 2) + words[record + VOICE_COUNT] - change;
  }

  /** Puts a node just after a planned one, in the same round. Returns false if the job has no room. */
  function insert(node: number, after: number): boolean {
    const job = jobOf(after);
    if (spareVoices[job] === 0 || spareBytes[job] < words[defOf(node) + SCOPE_BYTES]) return false;
    const slot = slotOf(after) + 1;
    for (let at = count(job, defOf(node), 1); at > slot; at--) words[at] = words[at - 1];
    words[slot] = node | BESIDE_PREVIOUS;
    jobs[indexOfNode(map, node)] = job;
    return true;
  }

  function remove(node: number): void {
    const slot = slotOf(node);
    const beginsRound = (words[slot] & BESIDE_PREVIOUS) === 0;
    const end = count(jobOf(node), defOf(node), -1);
    for (let at = slot + 1; at < end; at++) words[at - 1] = words[at];
    if (beginsRound) words[slot] &= ~BESIDE_PREVIOUS;
  }

  /** Gives a node's place to another of its def, which has none. */
  function replace(node: number, by: number): void {
    const slot = slotOf(node);
    words[slot] = by | (words[slot] & BESIDE_PREVIOUS);
    jobs[indexOfNode(map, by)] = jobOf(node);
  }

  function countBlock(): void {
    if (totals[DRIFT] > FREE_DRIFT) totals[PATIENCE] -= (totals[DRIFT] - FREE_DRIFT) / DRIFT_DIVISOR;
  }

  /** Whether the edits, and the imbalance that they left, have cost as much as a new plan would. */
  const areWorn = () => totals[PATIENCE] < 0;

  return { jobOf, beginPlan, adoptJob, insert, remove, replace, countBlock, areWorn };
}
