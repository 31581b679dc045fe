import { BESIDE_PREVIOUS, Job, Node, SCOPE_HEADER_BYTES, Scope } from '../../src/memory/records.js';
import type { World } from '../../src/memory/world.js';

/** Records when jobs run, by a clock in word 0. Every seventh job throws. */
export class Stamper {
  static readonly WORDS_PER_JOB = 4;
  jobsRun = 0;

  constructor(readonly stamps: Int32Array) {}

  runJob(job: number): void {
    const at = Stamper.WORDS_PER_JOB * (job + 1);
    this.jobsRun++;
    this.stamps[at]++;
    this.stamps[at + 1] = Atomics.add(this.stamps, 0, 1);
    // Now and then give the core away in mid-job, as a preempted thread would.
    if (this.stamps[at + 1] % 29 === 0) Atomics.wait(this.stamps, 1, 0, 0.05);
    this.stamps[at + 2] = Atomics.add(this.stamps, 0, 1);
    if (job % 7 === 6) throw job;
  }

  jobFailed(job: number, error: unknown): void {
    if (error === job) this.stamps[Stamper.WORDS_PER_JOB * (job + 1) + 3]++;
  }

  read(job: number) {
    const [runs, start, end, failures] = this.stamps.subarray(Stamper.WORDS_PER_JOB * (job + 1));
    return { runs, start, end, failures };
  }
}

/** Stands in for the DSP: each voice adds 1 / ID to one bus in single precision, so that order shows. */
export class Mixer {
  constructor(readonly world: World) {}

  /** The index of the sum in a scope, or for 0 of the bus itself. */
  sum(scope: number): number {
    return (scope === 0 ? this.world.map.audioSamples : scope + SCOPE_HEADER_BYTES) >> 2;
  }

  runJob(job: number): void {
    const { heap } = this.world;
    const sum = this.sum(heap.get(job, Job.scope));
    for (let scope = heap.get(job, Job.joins); scope !== 0; scope = heap.get(scope, Scope.nextSibling)) {
      heap.f32[sum] += heap.f32[this.sum(scope)];
      heap.f32[this.sum(scope)] = 0;
    }
    for (const voice of voicesOf(this.world, job)) {
      const node = voice & ~BESIDE_PREVIOUS;
      if (heap.get(node, Node.held) === 0) heap.f32[sum] += 1 / heap.get(node, Node.id);
    }
  }

  jobFailed(_job: number, error: unknown): void {
    throw error;
  }
}

export function voicesOf({ heap }: World, job: number): number[] {
  const start = heap.get(job, Job.voices) >> 2;
  return [...heap.i32.subarray(start, start + heap.get(job, Job.voiceCount))];
}
