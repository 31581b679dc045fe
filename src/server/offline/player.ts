import { LIMITS, beyond } from '../../limits.js';
import type { World } from '../../memory/world.js';
import { type FileRunner, runTasksHere } from '../background/tasks.js';
import type { Batch } from '../control/bundles.js';
import { NOBODY } from '../control/clients.js';
import { Controller, type Host } from '../control/controller.js';
import { takeReply } from '../control/replies.js';
import type { SlowCommand } from '../control/stages.js';
import { Engine } from '../engine/engine.js';
import { Tick } from '../engine/timeline.js';
import type { Log } from '../log.js';
import { type Options, seedOf } from '../options.js';
import { NO_CLIENT, Packet } from '../protocol/words.js';
import { DormantDefs } from './dormant-defs.js';
import { ReadAhead } from './read-ahead.js';
import type { ScoreFile } from './score-file.js';

/**
 * Feeds a score to an engine on the same thread. As in scsynth, a slow command and its completion
 * message end before the next command begins, even within a bundle. Methods return a promise only
 * when they meet one, since awaiting each note would take longer than starting it.
 */
export class Player implements Host {
  readonly control: Controller;
  engine!: Engine;
  /** Of the next bundle, in ticks; Infinity after the last. */
  readonly #nextTime = new Float64Array(1);
  /** Bundles that were nested in earlier ones, the earliest last. */
  readonly #later: Batch[] = [];
  readonly #dormant: DormantDefs;
  /** Empty while any of `#later` wait. */
  #ahead: ReadAhead;
  #completion: Buffer | undefined;
  #scoreEnded = false;

  /** The score stands at its first bundle. */
  constructor(
    world: World,
    options: Options,
    log: Log,
    private score: ScoreFile,
  ) {
    this.control = new Controller(world, options, log, runTasksHere(world), this);
    this.#dormant = new DormantDefs(this.control);
    this.#ahead = new ReadAhead(this.control, score, this.#dormant);
    this.#nextTime[0] = score.time;
  }

  async start(): Promise<void> {
    const { world, layout, code, background, options } = this.control;
    code.sendRuntime(await background('compileRuntime'));
    this.engine = new Engine(world, layout, code.ports[0], { seed: seedOf(options), notifies: false });
    this.control.plugins.start();
    await this.control.stages.ended;
    if (options.loadDefs) await this.#dormant.find();
  }

  /** Drops the rest of the score, and turns the clock back to 0 for another, which stands at its first bundle. */
  startOver(score: ScoreFile): void {
    this.score.close();
    this.score = score;
    this.#ahead = new ReadAhead(this.control, score, this.#dormant);
    this.#later.length = 0;
    this.#scoreEnded = false;
    this.#nextTime[0] = score.time;
    this.engine.core.timeline.ticks[Tick.blockStart] = 0;
  }

  get ended(): boolean {
    return this.#nextTime[0] === Infinity;
  }

  /** Performs the bundles that fall in the coming block. After a promise, call it again for the rest. */
  performDue(): Promise<void> | undefined {
    const { core } = this.engine;
    const { disk, code, stages } = this.control;
    // Each block waits for the disk, so the sound does not depend on the speed of the render.
    if (disk.pending > 0) return disk.idle;
    // Likewise for a task that a compiled plug-in's unit has begun.
    if (stages.pending > 0)
      return this.#finishSlow({ bytes: Buffer.alloc(0), time: this.#nextTime[0], spans: [] }, 0);
    while (core.timeline.isDue(this.#nextTime)) {
      core.timeline.enter(this.#nextTime);
      core.silences = 0;
      if (this.#performAhead()) continue;
      const { bytes, start, end, time } = this.score;
      const nested = this.#later.at(-1)?.time === this.#nextTime[0] ? this.#later.pop() : undefined;
      const waiting = nested ? this.#performFrom(nested, 0) : this.#performPacket(bytes, start, end, time);
      if (waiting) return this.#finishDue(waiting, !nested);
      this.#moveOn(!nested);
    }
    return code.backlog;
  }

  /** Decodes the coming bundles now, which `performDue` would otherwise do when it needs them. */
  readAhead(): void {
    if (this.#ahead.isEmpty && this.#later.length === 0 && !this.#scoreEnded) this.#ahead.fill();
  }

  takeReplies(): void {
    while (takeReply(this.control));
  }

  install({ installs, completion }: SlowCommand): void {
    const { packer } = this.control;
    packer.begin(NO_CLIENT, -Infinity);
    for (const install of installs) packer.addCommand(install);
    this.engine.perform(packer.start);
    this.takeReplies();
    this.#completion = completion;
  }

  startDisk(): FileRunner {
    return this.control.background;
  }

  /** A score ends with its last bundle, whatever it says before. */
  quit(): void {}

  async #finishDue(waiting: Promise<void>, fromScore: boolean): Promise<void> {
    await waiting;
    this.#moveOn(fromScore);
  }

  #moveOn(fromScore: boolean): void {
    if (fromScore) this.#scoreEnded = !this.score.next();
    this.#nextTime[0] = Math.min(
      this.#scoreEnded ? Infinity : this.score.time,
      this.#later.at(-1)?.time ?? Infinity,
    );
  }

  /** Performs the next bundle if it has been read ahead, or can be. */
  #performAhead(): boolean {
    const ahead = this.#ahead;
    if (ahead.isEmpty && this.#later.length === 0) ahead.fill();
    if (ahead.isEmpty) return false;
    const { i32 } = this.control.world.heap;
    for (let packet = ahead.start; packet < ahead.end; packet += i32[packet + Packet.length]) {
      this.engine.perform(packet);
      this.takeReplies();
    }
    ahead.drop();
    this.#nextTime[0] = ahead.isEmpty ? this.score.time : ahead.time;
    return true;
  }

  #performPacket(bytes: Buffer, start: number, end: number, now: number): Promise<void> | undefined {
    const batches = this.control.batchesOf(NOBODY, bytes, start, end, 0, now);
    if (batches.length > 1) this.#keep(batches.slice(1), Buffer.from(bytes.subarray(start, end)), start);
    return batches.length > 0 ? this.#performFrom(batches[0], 0) : undefined;
  }

  /** The score's memory is used again, so later batches get a copy of their packet, which lay at `start`. */
  #keep(batches: Batch[], bytes: Buffer, start: number): void {
    for (const { time, spans } of batches) {
      if (this.#later.length === LIMITS.waitingBundles.most)
        return this.control.fail(NOBODY, '#bundle', `too many are waiting: ${beyond(LIMITS.waitingBundles)}`);
      let place = 0;
      for (let end = this.#later.length; place < end;) {
        const middle = (place + end) >> 1;
        if (this.#later[middle].time > time) place = middle + 1;
        else end = middle;
      }
      this.#later.splice(place, 0, { bytes, time, spans: spans.map((at) => at - start) });
    }
  }

  #performFrom(batch: Batch, first: number): Promise<void> | undefined {
    const { packer, stages } = this.control;
    for (let span = first; span < batch.spans.length; span += 2) {
      packer.begin(NO_CLIENT, -Infinity);
      packer.addMessages(NOBODY, batch.bytes, batch.spans, span, span + 2);
      if (this.#dormant.wake()) return this.#finishSlow(batch, span);
      this.engine.perform(packer.start);
      this.takeReplies();
      if (stages.pending > 0) return this.#finishSlow(batch, span + 2);
    }
  }

  async #finishSlow(batch: Batch, next: number): Promise<void> {
    await this.control.stages.ended;
    const completion = this.#completion;
    this.#completion = undefined;
    if (completion) await this.#performPacket(completion, 0, completion.length, batch.time);
    await this.#performFrom(batch, next);
  }
}
