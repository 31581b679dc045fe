import { LINE_WORDS } from '../atomics-sync/words.js';

export interface GraphLimits {
  readonly jobs: number;
  readonly edges: number;
  readonly threads: number;
}

export const NO_JOB = -1;
/** Two jobs that do nothing: one comes before all others, and one after. */
export const START = -2;
export const END = -3;

// The words of a job. Each job has its own cache line, as other threads count `ARRIVED` up.
const FIRST_EDGE = 0;
const LAST_EDGE = 1;
const SUCCESSORS = 2;
const PREDECESSORS = 3;
const ARRIVED = 4;
const HOME = 5;

// The words of an edge. Edges are known by their index in the memory, and 0 ends a list.
const TARGET = 0;
const NEXT_EDGE = 1;
const EDGE_WORDS = 2;

/**
 * Jobs, numbered from 0, and which must finish before which. The audio thread builds it between blocks:
 * `clear`, then `addJob` and `addEdge`, then `seal`. During a block any thread may follow its edges.
 */
export class JobGraph {
  static bytes({ jobs, edges }: GraphLimits): number {
    // Sealing may tie every job to both START and END.
    return 4 * (LINE_WORDS * (jobs - END) + EDGE_WORDS * (edges + 2 * jobs));
  }

  /** Known to the building thread only, as are `widestFork` and `isSerial`. */
  jobCount = 0;
  /** The most successors that any job has. */
  widestFork = 0;

  readonly #words: Int32Array;
  readonly #jobs: number;
  readonly #edges: number;
  #threads: number;
  #freeEdge = 0;
  /** How many jobs wait for the one just before them. */
  #chained = 0;

  constructor(words: Int32Array, address: number, { jobs, threads }: GraphLimits) {
    this.#words = words;
    this.#jobs = (address >>> 2) - END * LINE_WORDS;
    this.#edges = this.#record(jobs);
    this.#threads = threads;
  }

  /** Whether no two jobs could run at once. */
  get isSerial(): boolean {
    return this.#chained >= this.jobCount - 1;
  }

  clear(): void {
    this.jobCount = 0;
    this.widestFork = 0;
    this.#chained = 0;
    this.#freeEdge = this.#edges;
    this.#reset(START);
    this.#reset(END);
  }

  addJob(): number {
    this.#reset(this.jobCount);
    return this.jobCount++;
  }

  /** Makes `to` wait for `from`, which must be the earlier job. Each pair may be given once. */
  addEdge(from: number, to: number): void {
    const words = this.#words;
    const job = this.#record(from);
    const edge = this.#freeEdge;
    this.#freeEdge += EDGE_WORDS;
    words[edge + TARGET] = to;
    words[edge + NEXT_EDGE] = 0;
    words[words[job + SUCCESSORS]++ === 0 ? job + FIRST_EDGE : words[job + LAST_EDGE] + NEXT_EDGE] = edge;
    words[job + LAST_EDGE] = edge;
    words[this.#record(to) + PREDECESSORS]++;
    if (to === from + 1) this.#chained++;
  }

  seal(): void {
    for (let job = 0; job < this.jobCount; job++) {
      if (this.#words[this.#record(job) + PREDECESSORS] === 0) this.addEdge(START, job);
      if (this.#words[this.#record(job) + SUCCESSORS] === 0) this.addEdge(job, END);
    }
    this.#house();
  }

  /** Shares these jobs, and those of later graphs, among the first so many threads. */
  shareAmong(threads: number): void {
    this.#threads = threads;
    for (let job = END; job < this.jobCount; job++) this.#words[this.#record(job) + HOME] = -1;
    this.#house();
  }

  /** The thread whose queue a job goes to. */
  home(job: number): number {
    return this.#words[this.#record(job) + HOME];
  }

  firstEdge(job: number): number {
    return this.#words[this.#record(job) + FIRST_EDGE];
  }

  nextEdge(edge: number): number {
    return this.#words[edge + NEXT_EDGE];
  }

  target(edge: number): number {
    return this.#words[edge + TARGET];
  }

  /**
   * Counts one of a job's predecessors as finished, and tells whether it was the last. Each addition reads
   * the one before, so the last thread to arrive sees the work of all. It alone re-arms the count.
   */
  activate(job: number): boolean {
    const record = this.#record(job);
    const predecessors = this.#words[record + PREDECESSORS];
    if (predecessors === 1) return true;
    if (Atomics.add(this.#words, record + ARRIVED, 1) + 1 < predecessors) return false;
    this.#words[record + ARRIVED] = 0;
    return true;
  }

  /** Forgets the counts of a block that was cut short. */
  rearm(): void {
    for (let job = END; job < this.jobCount; job++) this.#words[this.#record(job) + ARRIVED] = 0;
  }

  #house(): void {
    this.#words[this.#record(START) + HOME] = 0;
    this.#houseSuccessors(START);
    for (let job = 0; job < this.jobCount; job++) this.#houseSuccessors(job);
  }

  /**
   * Gives each thread an unbroken share of a job's successors, starting with the job's own home. When a few
   * siblings come or go, only those at the edge of a share move, and the rest find their data still in cache.
   */
  #houseSuccessors(job: number): void {
    const home = this.home(job);
    const count = this.#words[this.#record(job) + SUCCESSORS];
    if (count > this.widestFork) this.widestFork = count;
    for (let edge = this.firstEdge(job), place = 0; edge !== 0; edge = this.nextEdge(edge), place++) {
      const successor = this.#record(this.target(edge));
      if (this.#words[successor + HOME] >= 0) continue;
      this.#words[successor + HOME] = (home + (((place * this.#threads) / count) | 0)) % this.#threads;
    }
  }

  #reset(job: number): void {
    const record = this.#record(job);
    this.#words[record + FIRST_EDGE] = 0;
    this.#words[record + SUCCESSORS] = 0;
    this.#words[record + PREDECESSORS] = 0;
    this.#words[record + HOME] = -1;
  }

  #record(job: number): number {
    return this.#jobs + job * LINE_WORDS;
  }
}
