import { Job, SCOPE_HEADER_BYTES, Scope } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { type JobGraph, NO_JOB } from '../scheduler/job-graph.js';
import { CACHE_LINE } from '../wasm/struct.js';
import { Stack } from './stack.js';

/** Where a plan lies in the shared memory: the `Job` records, and `GROWTH` words of voices for each node. */
export interface PlanLayout {
  readonly jobs: number;
  readonly voices: number;
}

/** Every job and scope has room for so many times what it was planned with, for synths that start later. */
export const GROWTH = 2;

/** What a voice allows of a synth that starts next to it. */
export const Role = {
  fixed: 0,
  /** A bit: it was placed by its footprint, so one with the same footprint may run beside it. */
  takesTwins: 1,
  /** Times the number of a pool, from 1: the voices of a parallel group or phase that depend on no other there. */
  pool: 2,
} as const;

export function jobAddress(layout: PlanLayout, job: number): number {
  return layout.jobs + job * Job.bytes;
}

/**
 * Writes the job graph, with its `Job` and `Scope` records, from a description in running order:
 *
 *     sequence = (prepareJob addVoice+ | fork (beginStrand sequence endStrand)+ join)*
 *
 * Audio thread only, between blocks.
 */
export class PlanWriter {
  /** The scopes did not fit, so the plan is of no use. */
  outOfScopes = false;

  readonly #heap;
  readonly #words: Int32Array;
  readonly #scopes;
  readonly #fullScopeBytes: number;
  readonly #layout: PlanLayout;
  readonly #graph: JobGraph;
  /** For each open fork: what `fork` put aside. */
  readonly #forks: Stack;
  /** For each finished strand of an open fork: its last job and its scope. */
  readonly #strands: Stack;
  readonly #roles: Int32Array;

  #useScopes = true;
  #freeScope = 0;
  /** The index of the word for the next voice. */
  #freeVoice = 0;
  /** The job that the strands of the innermost fork wait for, and the scope that they add to. */
  #forkJob = NO_JOB;
  #forkScope = 0;
  /** The job that whatever comes next must follow, and the scope that it writes to. */
  #lastJob = NO_JOB;
  #scope = 0;
  /** The record of `#lastJob` while voices may still be added to it, else 0. */
  #open = 0;

  constructor({ heap, map, config }: World, layout: PlanLayout, graph: JobGraph) {
    this.#heap = heap;
    this.#words = heap.i32;
    this.#scopes = map.scopes;
    this.#layout = layout;
    this.#graph = graph;
    this.#roles = new Int32Array(GROWTH * config.nodes);
    this.#fullScopeBytes = map.fullScopeBytes;
    this.#forks = new Stack(3 * config.nodes);
    this.#strands = new Stack(2 * config.nodes);
  }

  begin(useScopes: boolean): void {
    this.#graph.clear();
    this.outOfScopes = false;
    this.#useScopes = useScopes;
    this.#freeScope = this.#scopes.start;
    this.#freeVoice = this.#layout.voices >> 2;
    this.#lastJob = NO_JOB;
  }

  end(): void {
    this.#closeJob();
    this.#graph.seal();
  }

  /** Makes sure of a job for the next voices. They join the last one, unless it differs in `concurrent`. */
  prepareJob(concurrent: number): void {
    const heap = this.#heap;
    const open = this.#open;
    if (open === 0 || (this.#voiceCount() > 0 && heap.get(open, Job.concurrent) !== concurrent)) {
      const before = this.#lastJob;
      this.#openJob();
      if (before !== NO_JOB) this.#graph.addEdge(before, this.#lastJob);
    }
    heap.set(this.#open, Job.concurrent, concurrent);
  }

  addVoice(voice: number, role: number): void {
    this.#roles[this.#freeVoice - (this.#layout.voices >> 2)] = role;
    this.#words[this.#freeVoice++] = voice;
  }

  /** The `Role` of the voice that was written to this word. */
  roleAt(slot: number): number {
    return this.#roles[slot - (this.#layout.voices >> 2)];
  }

  fork(): void {
    this.#closeJob();
    this.#forks.push(this.#forkJob);
    this.#forks.push(this.#forkScope);
    this.#forks.push(this.#strands.size);
    this.#forkJob = this.#lastJob;
    this.#forkScope = this.#scope;
  }

  beginStrand(scopeBytes: number): void {
    this.#lastJob = this.#forkJob;
    this.#scope = this.#useScopes ? this.#newScope(scopeBytes) : 0;
  }

  endStrand(): void {
    this.#closeJob();
    this.#strands.push(this.#lastJob);
    this.#strands.push(this.#scope);
  }

  /** Opens a job that waits for the fork's strands, and folds their scopes in the order they were begun. */
  join(): void {
    this.#scope = this.#forkScope;
    this.#openJob();
    let joins = 0;
    for (const base = this.#forks.pop(); this.#strands.size > base;) {
      const scope = this.#strands.pop();
      this.#graph.addEdge(this.#strands.pop(), this.#lastJob);
      if (scope === 0) continue;
      this.#heap.set(scope, Scope.nextSibling, joins);
      joins = scope;
    }
    this.#heap.set(this.#open, Job.joins, joins);
    this.#forkScope = this.#forks.pop();
    this.#forkJob = this.#forks.pop();
  }

  #openJob(): void {
    this.#closeJob();
    this.#lastJob = this.#graph.addJob();
    this.#open = jobAddress(this.#layout, this.#lastJob);
    this.#heap.clear(this.#open, Job.bytes);
    this.#heap.set(this.#open, Job.voices, this.#freeVoice << 2);
    this.#heap.set(this.#open, Job.scope, this.#scope);
  }

  #closeJob(): void {
    if (this.#open === 0) return;
    this.#heap.set(this.#open, Job.voiceCount, this.#voiceCount());
    this.#freeVoice += (GROWTH - 1) * this.#voiceCount();
    this.#open = 0;
  }

  #voiceCount(): number {
    return this.#freeVoice - (this.#heap.get(this.#open, Job.voices) >> 2);
  }

  #newScope(scopeBytes: number): number {
    const scope = this.#freeScope;
    const room = Math.min(SCOPE_HEADER_BYTES + GROWTH * scopeBytes, this.#fullScopeBytes);
    const bytes = (room + CACHE_LINE - 1) & -CACHE_LINE;
    if (scope + bytes > this.#scopes.start + this.#scopes.bytes) {
      this.outOfScopes = true;
      return 0;
    }
    this.#freeScope += bytes;
    this.#heap.clear(scope, SCOPE_HEADER_BYTES);
    this.#heap.set(scope, Scope.parent, this.#forkScope);
    return scope;
  }
}
