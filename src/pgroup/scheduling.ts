/** What the server sees of planning and running jobs. */
import type { Config } from '../memory/memory-map.js';
import type { World } from '../memory/world.js';
import type { Tree } from './tree.js';

export interface SchedulingLayout {
  readonly jobs: number;
}

/** Runs `Job` records on one thread. */
export interface JobRunner {
  runJob(job: number): void;
  /** `runJob` threw. The job counts as finished. */
  jobFailed(job: number, error: unknown): void;
}

/** For use within `MemoryMap.extend`. */
export declare function layOutScheduling(take: (bytes: number) => number, config: Config): SchedulingLayout;

/** The audio thread's side. */
export declare class BlockScheduler {
  constructor(world: World, layout: SchedulingLayout, tree: Tree, runner: JobRunner);
  /** The jobs of the last block, in an order that does not depend on threads or timing. */
  readonly jobCount: number;
  jobAddress(index: number): number;
  /** Reaps the nodes that are ending, plans if the tree has changed, and runs every job. */
  runBlock(): void;
  /** Makes every `serveBlocks` return. */
  stop(): void;
}

/** A helper thread's side: runs jobs until stopped. `thread` counts from 1. */
export declare function serveBlocks(
  world: World,
  layout: SchedulingLayout,
  thread: number,
  runner: JobRunner,
): void;
