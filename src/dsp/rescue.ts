/** Finishes a job that a trap or the death of a thread has cut off. Only the synth that was running is lost. */
import { releaseLocks } from '../atomics-sync/rw-lock.js';
import {
  BESIDE_PREVIOUS,
  Def,
  EventKind,
  Fault,
  Frame,
  Globals,
  Job,
  Life,
  Node,
  Synth,
  Thread,
} from '../memory/records.js';
import type { World } from '../memory/world.js';

export type Kernels = Record<string, (...args: number[]) => number>;

/** Any thread, once the other has left its generated code or has died. */
export function releaseLocksOf({ heap, map }: World, thread: number): void {
  releaseLocks(heap.i32, map.thread(thread) + map.perThread.heldLocks);
}

/** Belongs to one thread that runs jobs, whose code it uses. The frames may be those of a dead one. */
export class Rescue {
  constructor(
    private readonly world: World,
    private readonly index: number,
    private readonly kernels: Kernels,
    private readonly table: WebAssembly.Table,
  ) {}

  /** Runs what is left of a job in this block: all, some or none. No other thread may be running it. */
  finish(job: number): void {
    const { heap, map, config } = this.world;
    releaseLocksOf(this.world, this.index);
    let owner = config.threads - 1;
    while (owner >= 0 && heap.get(map.thread(owner), Thread.job) !== job) owner--;
    if (owner < 0 && heap.get(job, Job.begunIn) === heap.get(map.globals, Globals.block)) return;

    const thread = map.thread(owner < 0 ? this.index : owner);
    if (owner >= 0) this.#settle(thread, owner === this.index ? Fault.trap : Fault.lostThread);
    while (this.#traps(this.kernels.runJob, thread, job)) {
      // A trap outside any synth would only come again.
      if (!this.#settle(thread, Fault.trap)) return heap.set(thread, Thread.job, 0);
    }
  }

  #traps(code: Kernels[string], first: number, second: number): boolean {
    try {
      code(first, second, 0);
      return false;
    } catch {
      releaseLocksOf(this.world, this.index);
      return true;
    }
  }

  /** Deals with the pack or the start that a thread was in, so that its job can go on. Returns false if it was in neither. */
  #settle(thread: number, fault: number): boolean {
    const { heap, map } = this.world;
    const first = thread + map.perThread.frames;
    const end = first + heap.get(thread, Thread.packed) * map.frameBytes;
    if (end === first) return this.#settleStart(thread, fault);

    heap.set(thread, Thread.packed, 0);
    const stage = heap.get(first, Frame.stage);
    const turn = heap.get(first, Frame.turn);
    // A stage that all go through at once saves their state only at its end, so each can begin it again alone.
    // Backwards, since a voice that runs alone may overwrite the wires of the next frame.
    let trapped = 0;
    for (let frame = end - map.frameBytes; frame >= first; frame -= map.frameBytes) {
      const traps = frame !== turn && this.#trapsAlone(frame, frame < turn ? stage + 1 : stage);
      trapped = (trapped << 1) | Number(traps);
      heap.set(frame, Frame.stage, 0);
      heap.set(frame, Frame.turn, 0);
    }
    for (let frame = first; frame < end; frame += map.frameBytes, trapped >>= 1) {
      if (frame === turn) this.#blame(frame, fault);
      else if (trapped & 1) this.#blame(frame, Fault.trap);
    }
    return true;
  }

  #settleStart(thread: number, fault: number): boolean {
    const { heap, map } = this.world;
    const job = heap.get(thread, Thread.job);
    const voices = heap.get(job, Job.voices) >> 2;
    for (let i = heap.get(thread, Thread.voicesRun); i < heap.get(job, Job.voiceCount); i++) {
      const synth = heap.get(heap.i32[voices + i] & ~BESIDE_PREVIOUS, Node.synth);
      if (heap.get(synth, Synth.life) !== Life.starting) continue;
      heap.set(thread + map.perThread.frames, Frame.synth, synth);
      this.#blame(thread + map.perThread.frames, fault);
      return true;
    }
    return false;
  }

  #trapsAlone(frame: number, stage: number): boolean {
    const { heap } = this.world;
    const def = heap.get(heap.get(heap.get(frame, Frame.synth), Synth.node), Node.def);
    const run = this.table.get(heap.get(def, Def.entry) + 1) as Kernels[string];
    heap.set(frame, Frame.stage, stage);
    return this.#traps(run, frame, 1);
  }

  #blame(frame: number, fault: number): void {
    const { heap } = this.world;
    heap.set(heap.get(frame, Frame.synth), Synth.life, Life.failed);
    this.kernels.postEvent(frame, EventKind.fault, fault, 0, 0);
  }
}
