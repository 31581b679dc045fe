import { availableParallelism } from 'node:os';
import { FUTEX } from '../atomics-sync/futex.js';
import { ReadyQueue } from '../atomics-sync/ready-queue.js';
import { type Alarm, WakeUp } from '../atomics-sync/wake-up.js';
import { LINE_WORDS } from '../atomics-sync/words.js';
import { END, type GraphLimits, JobGraph, NO_JOB, START } from './job-graph.js';
import { Roster } from './roster.js';

/** Does the work of jobs on one thread. */
export interface JobRunner {
  runJob(job: number): void;
  /** `runJob` threw. The job counts as finished. This must not throw. */
  jobFailed(job: number, error: unknown): void;
  /** Runs whatever is left of a job in this block, after a helper has died: all, some or none. */
  finishJob?(job: number): void;
  /** Called before the thread waits for jobs, for what is better not left until the next one. */
  catchUp?(): void;
  /** Called as the thread begins to spin for want of a job, and as it stops. */
  spinning?(begins: boolean): void;
}

/** About 50 µs: enough to bridge the gap between blocks that follow each other at once. */
const SPINS = 8000;
/**
 * Some milliseconds, for a thread that is sure to be needed again soon. Waking one that has slept can take
 * longer than `SPINS`, above all in a virtual machine; its partner then sleeps too, and so in every block.
 */
const LONG_SPINS = 500_000;
/** Most of a millisecond, for real-time threads within a period: a core that falls idle may take longer to wake. */
const PERIOD_SPINS = 100_000;
/** With more threads than cores, a spinning thread may be keeping out the one that it waits for. */
const CROWDED_SPINS = 200;

const AUDIO_THREAD = 0;

/**
 * One thread's part in running a job graph. Thread 0, the audio thread, builds `graph` and calls `run` for
 * each block; the others call `serve`. Zeroed memory is its initial state.
 *
 * A helper reads the graph only while it holds a job that END still waits for. So when `run` returns, no
 * helper is reading, however late it is, and the graph may be rebuilt. Its next look at the graph follows a
 * pop, which follows the push that began that block, which follows the rebuilding.
 */
export class Executor {
  static bytes(limits: GraphLimits): number {
    const queues = limits.threads * ReadyQueue.bytes(limits.jobs);
    return (
      8 * LINE_WORDS + 3 * WakeUp.bytes() + queues + Roster.bytes(limits.threads) + JobGraph.bytes(limits)
    );
  }

  readonly graph: JobGraph;
  /** To be rung as the next period begins, so that the helpers are there by its first job. */
  readonly alarm: Alarm;

  readonly #words: Int32Array;
  readonly #thread: number;
  readonly #runner: JobRunner;
  readonly #cores = availableParallelism();
  readonly #finished: number;
  readonly #stopped: number;
  /** Whether `endPeriod` is in use, and the ticket that helpers get just after it. */
  readonly #paced: number;
  readonly #restTicket: number;
  /** How many of the last helpers take no jobs. They sleep apart, so as not to use up the others' wake-ups. */
  readonly #benched: number;
  readonly #wakeBench: WakeUp;
  readonly #wakeAudio: WakeUp;
  readonly #wakeHelpers: WakeUp;
  readonly #queues: ReadyQueue[];
  readonly #roster: Roster;

  constructor(words: Int32Array, address: number, limits: GraphLimits, thread: number, runner: JobRunner) {
    const take = (bytes: number) => (address += bytes) - bytes;
    this.#words = words;
    this.#thread = thread;
    this.#runner = runner;
    this.#finished = take(4 * LINE_WORDS) >>> 2;
    this.#stopped = take(4 * LINE_WORDS) >>> 2;
    this.#paced = this.#stopped + 1;
    this.#restTicket = this.#stopped + 2;
    this.#benched = this.#stopped + 3;
    this.#wakeBench = new WakeUp(words, take(WakeUp.bytes()), FUTEX);
    this.#wakeAudio = new WakeUp(words, take(WakeUp.bytes()), FUTEX);
    this.#wakeHelpers = new WakeUp(words, take(WakeUp.bytes()), FUTEX);
    this.alarm = this.#wakeHelpers.newAlarm();
    this.#queues = Array.from(
      { length: limits.threads },
      () => new ReadyQueue(words, take(ReadyQueue.bytes(limits.jobs)), limits.jobs),
    );
    this.#roster = new Roster(words, take(Roster.bytes(limits.threads)), limits.threads);
    this.graph = new JobGraph(words, address, limits);
  }

  get sleepingHelpers(): number {
    return this.#wakeHelpers.sleepers + this.#wakeBench.sleepers;
  }

  /** How many threads take jobs. The audio thread may set it between blocks, to 1 or more. */
  get activeThreads(): number {
    return this.#queues.length - Atomics.load(this.#words, this.#benched);
  }

  set activeThreads(count: number) {
    if (count === this.activeThreads) return;
    Atomics.store(this.#words, this.#benched, this.#queues.length - count);
    this.graph.shareAmong(count);
    this.rouseHelpers();
  }

  /**
   * Audio thread, if all have real-time priority: sends the helpers to sleep at once, and sets `alarm` for as
   * many as the last graph could use. Once woken, they stay awake until this is called again.
   */
  endPeriod(): void {
    const { graph, activeThreads } = this;
    const alone = activeThreads > this.#cores || activeThreads === 1 || graph.isSerial;
    this.alarm.count = alone ? 0 : graph.widestFork - 1;
    Atomics.store(this.#words, this.#paced, 1);
    Atomics.store(this.#words, this.#restTicket, this.#wakeHelpers.ticket() + 1);
    this.#wakeHelpers.wake(0);
  }

  /** Audio thread: runs every job once. It takes whatever the helpers leave, so it needs none of them. */
  run(patient = false): void {
    if (this.activeThreads === 1 || this.graph.isSerial) {
      for (let job = 0; job < this.graph.jobCount; job++) this.#runJob(job);
      return;
    }
    this.#words[this.#finished] = 0;
    this.#runFrom(this.#releaseSuccessors(START));
    this.#workUntil(this.#finished, this.#wakeAudio, patient);
    if (this.#roster.halted) this.#repair();
  }

  /** Helper threads: runs jobs until `stop`. A `patient` thread spins for long, as suits blocks with no pause between. */
  serve(patient = false): void {
    for (;;) {
      const ticket = this.#wakeHelpers.ticket();
      const benchTicket = this.#wakeBench.ticket();
      this.#roster.signIn(this.#thread);
      try {
        if (!this.#roster.halted) this.#workUntil(this.#stopped, this.#wakeHelpers, patient);
      } finally {
        this.#roster.signOut(this.#thread);
        this.#wakeAudio.wake();
      }
      if (Atomics.load(this.#words, this.#stopped) !== 0) return;
      this.#runner.catchUp?.();
      if (this.#isBenched) this.#wakeBench.wait(benchTicket);
      else this.#wakeHelpers.wait(ticket);
    }
  }

  /** Any thread: tells of a helper's death, wherever that found it. Another may then `serve` in its place. */
  retire(helper: number): void {
    this.#roster.halted = true;
    this.#roster.signOut(helper);
    this.#wakeHelpers.wake();
    this.#wakeAudio.wake();
  }

  /** Any thread: makes sleeping helpers call their runners' `catchUp`. */
  rouseHelpers(): void {
    this.#wakeHelpers.wake();
    this.#wakeBench.wake();
  }

  /** Any thread: makes every `serve` return, once there is no job left for it. */
  stop(): void {
    Atomics.store(this.#words, this.#stopped, 1);
    this.rouseHelpers();
  }

  get #isBenched(): boolean {
    return this.#thread >= this.activeThreads;
  }

  /** Ends the block alone, once no helper is at work, and lets them begin afresh. */
  #repair(): void {
    const wakeUp = this.#wakeAudio;
    for (let ticket = wakeUp.ticket(); !this.#roster.isEmpty; ticket = wakeUp.ticket()) wakeUp.wait(ticket);
    for (let job = 0; job < this.graph.jobCount; job++) this.#runner.finishJob?.(job);
    for (let thread = 0; thread < this.#queues.length; thread++) this.#queues[thread].clear();
    this.graph.rearm();
    this.#roster.halted = false;
    this.#wakeHelpers.wake();
  }

  #workUntil(flag: number, wakeUp: WakeUp, patient: boolean): void {
    for (;;) {
      const ticket = wakeUp.ticket();
      if (this.#isBenched) return;
      for (let job = this.#take(); job !== NO_JOB; job = this.#take()) this.#runFrom(job);
      if (Atomics.load(this.#words, flag) !== 0 || this.#roster.halted) return;
      this.#runner.catchUp?.();
      this.#runner.spinning?.(true);
      const woken = wakeUp.spin(ticket, this.#spins(ticket, patient));
      this.#runner.spinning?.(false);
      if (!woken) wakeUp.wait(ticket);
    }
  }

  /** Only speed depends on this, so it does no harm if a late helper's wake-up upsets `restTicket`. */
  #spins(ticket: number, patient: boolean): number {
    if (this.activeThreads > this.#cores) return CROWDED_SPINS;
    if (Atomics.load(this.#words, this.#paced) === 0) return patient ? LONG_SPINS : SPINS;
    const rests = this.#thread !== AUDIO_THREAD && ticket === Atomics.load(this.#words, this.#restTicket);
    return rests ? 0 : PERIOD_SPINS;
  }

  /** A ready job from this thread's queue, or else from another's. */
  #take(): number {
    const queues = this.#queues;
    let job = NO_JOB;
    for (let step = 0; step < queues.length && job === NO_JOB; step++) {
      job = queues[(this.#thread + step) % queues.length].pop();
    }
    return job;
  }

  /** Runs a job, then one that this made ready, and so on. */
  #runFrom(job: number): void {
    for (; job >= 0; job = this.#releaseSuccessors(job)) this.#runJob(job);
    if (job !== END) return;
    Atomics.store(this.#words, this.#finished, 1);
    if (this.#thread !== AUDIO_THREAD) this.#wakeAudio.wake();
  }

  #runJob(job: number): void {
    try {
      this.#runner.runJob(job);
    } catch (error) {
      this.#runner.jobFailed(job, error);
    }
  }

  /** Of the jobs that this one makes ready, returns one, at home here if possible, and queues the rest. */
  #releaseSuccessors(job: number): number {
    const { graph } = this;
    let kept = NO_JOB;
    let queued = 0;
    for (let edge = graph.firstEdge(job); edge !== 0;) {
      const successor = graph.target(edge);
      // Read now: once the last successor is activated, the block may end and the graph change.
      edge = graph.nextEdge(edge);
      if (!graph.activate(successor)) continue;
      let spare = successor;
      if (kept === NO_JOB || (graph.home(successor) === this.#thread && graph.home(kept) !== this.#thread)) {
        spare = kept;
        kept = successor;
      }
      if (spare === NO_JOB) continue;
      this.#queues[graph.home(spare)].push(spare);
      queued++;
    }
    if (queued > 0) {
      this.#wakeHelpers.wake(queued);
      if (this.#thread !== AUDIO_THREAD) this.#wakeAudio.wake();
    }
    return kept;
  }
}
