import { Job, Thread, Timing } from '../../../memory/records.js';
import type { Controller } from '../../control/controller.js';
import type { Core } from '../../engine/core.js';
import { Mark } from '../../engine/profiler.js';
import { Stopwatch } from '../../engine/stopwatch.js';
import { Clock } from '../../native.js';
import { describeBlock } from './describe-block.js';
import type { Block, TimeShares } from './results.js';
import type { Profile } from './trial.js';

/**
 * Timing synths slows their jobs, so runs of blocks take turns: one for the jobs, and one for the synths within
 * them. The length is a prime, since some units do their work every nth block.
 */
const RUN_BLOCKS = 101;
const SAMPLES = 200;
/** Its multiples fall evenly between 0 and 1, in step with no period. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Gathers a trial's `Profile`, between its blocks. */
export class ProfileTaker {
  readonly #clock = new Clock();
  readonly #spinning: Stopwatch[];
  readonly #locks: Stopwatch[];
  readonly #sums = { all: 0, jobs: 0, locks: 0, planning: 0, commands: 0, spinning: 0 };
  readonly #atStart = { time: 0, spinning: 0, locks: 0 };
  readonly #samples: Block[] = [];
  readonly #run: Block[] = [];

  /** `count` blocks are measured, from the `first` on. */
  constructor(
    private readonly control: Controller,
    private readonly core: Core,
    private readonly first: number,
    private readonly count: number,
  ) {
    const { heap, map, config } = core;
    const stopwatches = ({ offset }: { offset: number }) =>
      Array.from(
        { length: config.threads },
        (_, i) => new Stopwatch(heap.f64, map.thread(i) + offset, this.#clock),
      );
    this.#spinning = stopwatches(Thread.spinning);
    this.#locks = stopwatches(Thread.waitingForLocks);
  }

  beginBlock(block: number): void {
    this.core.profiler.watch(this.#isForJobs(block) ? Timing.jobs : Timing.synths);
    this.#clock.read();
    this.#atStart.time = this.#clock.seconds[0];
    this.#atStart.spinning = sumOf(this.#spinning);
    this.#atStart.locks = sumOf(this.#locks);
    this.core.profiler.beginBlock();
  }

  endBlock(block: number): void {
    if (!this.#isForJobs(block)) return;
    this.#addUp();
    const isSample = block === this.first || (block * GOLDEN_RATIO) % 1 < (2 * SAMPLES) / this.count;
    const isTraced = this.#runOf(block) === 2 * Math.floor(this.count / RUN_BLOCKS / 4);
    if (!isSample && !isTraced) return;
    const described = describeBlock(this.control, this.core, block);
    if (isSample) this.#samples.push(described);
    if (isTraced) this.#run.push(described);
  }

  profile(): Profile {
    const { all, jobs, locks, planning, commands, spinning } = this.#sums;
    const known = jobs + planning + commands + spinning;
    const share = (seconds: number) => Math.max(0, seconds) / Math.max(all, known);
    const time: TimeShares = {
      working: share(jobs - locks),
      locks: share(locks),
      planning: share(planning),
      commands: share(commands),
      spinning: share(spinning),
      other: share(all - known),
    };
    return { time, samples: this.#samples, run: this.#run };
  }

  #runOf(block: number): number {
    return Math.floor((block - this.first) / RUN_BLOCKS);
  }

  #isForJobs(block: number): boolean {
    return block >= this.first && this.#runOf(block) % 2 === 0;
  }

  #addUp(): void {
    const { heap, scheduler, profiler, config } = this.core;
    const { marks } = profiler;
    const [sums, atStart] = [this.#sums, this.#atStart];
    this.#clock.read();
    sums.all += config.threads * (this.#clock.seconds[0] - atStart.time);
    sums.spinning += sumOf(this.#spinning) - atStart.spinning;
    sums.locks += sumOf(this.#locks) - atStart.locks;
    sums.planning += marks[Mark.jobsStart] - marks[Mark.planningStart];
    sums.commands += marks[Mark.planningStart] - marks[Mark.start] + marks[Mark.end] - marks[Mark.jobsEnd];
    for (let index = 0; index < scheduler.jobCount; index++) {
      const job = scheduler.jobAddress(index);
      sums.jobs += heap.getDouble(job, Job.end) - heap.getDouble(job, Job.start);
    }
  }
}

const sumOf = (stopwatches: Stopwatch[]) => stopwatches.reduce((sum, each) => sum + each.read(), 0);
