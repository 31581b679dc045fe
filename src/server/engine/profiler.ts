import { Globals, Job, Timing } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import type { BlockScheduler } from '../../pgroup/scheduling.js';
import { Clock } from '../native.js';

/** The places in `Profiler.marks`. */
export const Mark = { start: 0, planningStart: 1, jobsStart: 2, jobsEnd: 3, end: 4 } as const;

const WATCH_SECONDS = 5;
const SMOOTHING_SECONDS = 0.5;

/** Has blocks timed while someone watches. Otherwise it reads no clock. Audio thread; nothing here allocates. */
export class Profiler {
  /** When the last timed block passed each `Mark`, in seconds. */
  readonly marks = new Float64Array(Object.keys(Mark).length);
  /** The percentage of real time that each thread has lately spent in jobs, commands and planning. */
  readonly threadLoads: Float64Array;
  /** How many blocks have been timed since the watch began. */
  blocks = 0;

  readonly #clock = new Clock();
  readonly #busy: Float64Array;
  #blocksLeft = 0;
  #wanted: number = Timing.off;
  #timing: number = Timing.off;

  constructor(
    private readonly world: World,
    private readonly scheduler: BlockScheduler,
  ) {
    this.threadLoads = new Float64Array(world.config.threads);
    this.#busy = new Float64Array(world.config.threads);
  }

  /** Times the blocks of the next few seconds. */
  watch(timing: number = Timing.synths): void {
    const { sampleRate, blockSize } = this.world.config;
    this.#wanted = timing;
    this.#blocksLeft = (1 + (WATCH_SECONDS * sampleRate) / blockSize) | 0;
  }

  beginBlock(): void {
    const timing = this.#blocksLeft > 0 ? this.#wanted : Timing.off;
    if (timing !== this.#timing) this.#switchTo(timing);
    this.mark(Mark.start);
  }

  mark(place: number): void {
    if (this.#timing === Timing.off) return;
    this.#clock.read();
    this.marks[place] = this.#clock.seconds[0];
  }

  endBlock(): void {
    if (this.#timing === Timing.off) return;
    const { marks, threadLoads, scheduler } = this;
    const { heap, config } = this.world;
    const busy = this.#busy;
    this.mark(Mark.end);
    busy[0] = marks[Mark.jobsStart] - marks[Mark.start] + marks[Mark.end] - marks[Mark.jobsEnd];
    for (let index = 0; index < scheduler.jobCount; index++) {
      const job = scheduler.jobAddress(index);
      const seconds = heap.f64[(job + Job.end.offset) >> 3] - heap.f64[(job + Job.start.offset) >> 3];
      // A job whose helper has died has no end.
      busy[heap.get(job, Job.thread)] += Math.max(0, seconds);
    }
    this.#blocksLeft--;
    this.blocks = Math.min(this.blocks + 1, 2 ** 30 - 1);
    const blockSeconds = config.blockSize / config.sampleRate;
    const weight = Math.min(1, Math.max(1 / this.blocks, blockSeconds / SMOOTHING_SECONDS));
    for (let thread = 0; thread < busy.length; thread++) {
      threadLoads[thread] += weight * ((100 * busy[thread]) / blockSeconds - threadLoads[thread]);
      busy[thread] = 0;
    }
  }

  #switchTo(timing: number): void {
    this.#timing = timing;
    this.world.heap.set(this.world.map.globals, Globals.timing, timing);
    if (timing !== Timing.off) return;
    this.blocks = 0;
    this.threadLoads.fill(0);
  }
}
