/** What the server sees of planning and running jobs. */
import type { Alarm } from '../atomics-sync/wake-up.js';
import type { Config } from '../memory/memory-map.js';
import { Job } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { Executor, type JobRunner } from '../scheduler/executor.js';
import type { GraphLimits, JobGraph } from '../scheduler/job-graph.js';
import { GROWTH, type PlanLayout, jobAddress } from './plan-writer.js';
import { Planner } from './planner.js';
import type { Tree } from './tree.js';

/** The runners here are given the addresses of `Job` records. */
export type { JobRunner };

export interface SchedulingLayout extends PlanLayout {
  readonly executor: number;
}

/** Every job has a synth to itself, or joins two or more that have. It follows one fork, and leads to one join. */
export function graphLimits({ nodes, threads }: Config): GraphLimits {
  return { jobs: 2 * nodes, edges: 4 * nodes, threads };
}

/** For use within `MemoryMap.extend`. */
export function layOutScheduling(take: (bytes: number) => number, config: Config): SchedulingLayout {
  return {
    jobs: take(graphLimits(config).jobs * Job.bytes),
    voices: take(GROWTH * config.nodes * 4),
    executor: take(Executor.bytes(graphLimits(config))),
  };
}

function createExecutor(world: World, layout: SchedulingLayout, thread: number, runner: JobRunner): Executor {
  return new Executor(world.heap.i32, layout.executor, graphLimits(world.config), thread, {
    runJob: (job) => runner.runJob(jobAddress(layout, job)),
    jobFailed: (job, error) => runner.jobFailed(jobAddress(layout, job), error),
    finishJob: (job) => runner.finishJob?.(jobAddress(layout, job)),
    catchUp: () => runner.catchUp?.(),
    spinning: (begins) => runner.spinning?.(begins),
  });
}

/** The audio thread's side. */
export class BlockScheduler {
  readonly #layout: SchedulingLayout;
  readonly #executor: Executor;
  readonly #planner: Planner;
  readonly #offline: boolean;

  constructor(world: World, layout: SchedulingLayout, tree: Tree, runner: JobRunner) {
    this.#layout = layout;
    this.#offline = world.config.offline ?? false;
    this.#executor = createExecutor(world, layout, 0, runner);
    this.#planner = new Planner(world, layout, this.#executor.graph, tree);
  }

  /** The jobs of the last block are numbered in an order that does not depend on threads or timing. */
  get jobCount(): number {
    return this.#executor.graph.jobCount;
  }

  jobAddress(index: number): number {
    return jobAddress(this.#layout, index);
  }

  get sleepingHelpers(): number {
    return this.#executor.sleepingHelpers;
  }

  get graph(): JobGraph {
    return this.#executor.graph;
  }

  /** How many threads take jobs, from 1 to all. The plan, and so the sound, is the same for any. */
  get activeThreads(): number {
    return this.#executor.activeThreads;
  }

  set activeThreads(count: number) {
    this.#executor.activeThreads = count;
  }

  /** Reaps the nodes that are ending, and brings the plan up to date. */
  plan(): void {
    this.#planner.update();
  }

  runJobs(): void {
    this.#executor.run(this.#offline);
  }

  /** For real-time threads: lets the helpers sleep, and returns what should wake them as the next period begins. */
  endPeriod(): Alarm {
    this.#executor.endPeriod();
    return this.#executor.alarm;
  }

  /** Makes sleeping helpers call their runners' `catchUp`. */
  rouseHelpers(): void {
    this.#executor.rouseHelpers();
  }

  /** Makes every `serveBlocks` return. */
  stop(): void {
    this.#executor.stop();
  }
}

/** A helper thread's side: runs jobs until stopped. `thread` counts from 1. */
export function serveBlocks(world: World, layout: SchedulingLayout, thread: number, runner: JobRunner): void {
  createExecutor(world, layout, thread, runner).serve(world.config.offline);
}

/** Any thread: lets blocks end without a helper that has died, until another serves in its place. */
export function retireHelper(world: World, layout: SchedulingLayout, thread: number): void {
  createExecutor(world, layout, thread, { runJob() {}, jobFailed() {} }).retire(thread);
}
