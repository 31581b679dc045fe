import { reportLockWaits } from '../../atomics-sync/rw-lock.js';
import type { DspThread } from '../../dsp/dsp-thread.js';
import { BESIDE_PREVIOUS, Globals, Job, Node, Thread, Timing } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { LANES } from '../../wasm/lanes.js';
import { Clock } from '../native.js';
import { Stopwatch } from './stopwatch.js';

/** The synths of one job in so many are timed, chosen at random: some units do their work every nth block. */
const SAMPLED = 8;
/** A synth's time is the mean of about so many measurements. */
const REMEMBERED = 128;

/** The places in `#seconds`. The overhead is the least that timing a pack of no synths has taken. */
const [LAP_START, LAP, OVERHEAD] = [0, 1, 2];

/** Runs one thread's jobs while `Globals.timing` is on, and notes their times. Nothing here allocates. */
export class JobTimer {
  readonly #clock = new Clock();
  readonly #seconds = Float64Array.of(0, 0, Infinity);
  readonly #spinning: Stopwatch;
  readonly #locks: Stopwatch;
  readonly #lockList: number;
  #dice: number;

  constructor(
    private readonly world: World,
    private readonly thread: number,
    private readonly dsp: DspThread,
  ) {
    const { heap, map } = world;
    const record = map.thread(thread);
    this.#spinning = new Stopwatch(heap.f64, record + Thread.spinning.offset, this.#clock);
    const locks = new Stopwatch(heap.f64, record + Thread.waitingForLocks.offset, this.#clock);
    this.#locks = locks;
    this.#lockList = record + map.perThread.heldLocks;
    this.#dice = thread;
    dsp.onLockWait = () => (locks.isRunning ? locks.stop() : locks.start());
  }

  get isOn(): boolean {
    return this.world.heap.get(this.world.map.globals, Globals.timing) !== Timing.off;
  }

  spinning(begins: boolean): void {
    if (!begins) this.#spinning.stop();
    else if (this.isOn) this.#spinning.start();
  }

  runJob(job: number): void {
    const { heap, map } = this.world;
    reportLockWaits(heap.i32, this.#lockList, true);
    heap.set(job, Job.thread, this.thread);
    this.#clock.read();
    heap.f64[(job + Job.start.offset) >> 3] = this.#clock.seconds[0];
    // The high bits of a linear congruential generator, kept small enough not to be boxed.
    this.#dice = (Math.imul(this.#dice, 1103515245) + 12345) & 0x3fffffff;
    const chosen = (this.#dice >> 20) % SAMPLED === 0;
    if (chosen && heap.get(map.globals, Globals.timing) === Timing.synths) this.#timeSynths(job);
    else this.dsp.runJob(job);
    this.endJob(job);
  }

  /** Also for a job that has trapped. */
  endJob(job: number): void {
    const { heap } = this.world;
    reportLockWaits(heap.i32, this.#lockList, false);
    this.#locks.stop();
    this.#clock.read();
    heap.f64[(job + Job.end.offset) >> 3] = this.#clock.seconds[0];
  }

  /** Runs a job pack by pack. These are the packs that it would form itself, so its sums round as ever. */
  #timeSynths(job: number): void {
    const { heap, map } = this.world;
    const seconds = this.#seconds;
    const voices = heap.get(job, Job.voices) >> 2;
    const count = heap.get(job, Job.voiceCount);
    const locked = heap.get(map.globals, Globals.lockBuses) & heap.get(job, Job.concurrent);
    const parallel = heap.get(job, Job.scope) !== 0 || locked !== 0 ? 1 : 0;
    // The first lap has the job's joins, and the second has nothing.
    this.#lap(job, count);
    if (count === 0) return;
    this.#lap(job, count);
    seconds[OVERHEAD] = Math.min(seconds[OVERHEAD], seconds[LAP]);
    for (let first = 0, end = 0; first < count; first = end) {
      const def = heap.get(heap.i32[voices + first] & ~BESIDE_PREVIOUS, Node.def);
      let running = 0;
      for (; end < count && running < LANES; end++) {
        const voice = heap.i32[voices + end];
        const node = voice & ~BESIDE_PREVIOUS;
        if (end > first && (voice === node || heap.get(node, Node.def) !== def)) break;
        if (heap.get(node, Node.held) === 0) running++;
      }
      this.#lap(job, count - end);
      seconds[LAP] = Math.max(0, seconds[LAP] - seconds[OVERHEAD]) / Math.max(running, 1);
      for (let i = first; i < end; i++) this.#charge(heap.i32[voices + i] & ~BESIDE_PREVIOUS, parallel);
    }
  }

  #lap(job: number, later: number): void {
    const clock = this.#clock;
    clock.read();
    this.#seconds[LAP_START] = clock.seconds[0];
    this.dsp.runJob(job, later);
    clock.read();
    this.#seconds[LAP] = clock.seconds[0] - this.#seconds[LAP_START];
  }

  #charge(node: number, parallel: number): void {
    const { heap } = this.world;
    heap.set(node, Node.parallel, parallel);
    if (heap.get(node, Node.held) !== 0) return;
    const timings = Math.min(heap.get(node, Node.timings) + 1, REMEMBERED);
    const mean = (node + Node.microseconds.offset) >> 2;
    heap.set(node, Node.timings, timings);
    heap.f32[mean] += (1e6 * this.#seconds[LAP] - heap.f32[mean]) / timings;
  }
}
