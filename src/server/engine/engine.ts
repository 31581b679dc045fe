import type { MessagePort } from 'node:worker_threads';
import { LIMITS } from '../../limits.js';
import type { Pacer } from '../../memory/collected/pacer.js';
import { Bus, Globals, Node, NodeKind } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { Command } from '../protocol/commands.js';
import { Failure } from '../protocol/failures.js';
import type { Layout } from '../protocol/layout.js';
import { Message, Packet, Reply, TICKS_PER_SECOND } from '../protocol/words.js';
import { Arguments } from './arguments.js';
import { createPacer } from './collecting.js';
import { HANDLERS } from './commands/index.js';
import { announceMail } from './commands/native.js';
import { Core, type CoreOptions, Meter } from './core.js';
import { drainEvents } from './events.js';
import { Mark } from './profiler.js';
import { Headroom } from './reply-writer.js';
import { Runner } from './runner.js';
import { schedule } from './schedule.js';
import { Tick } from './timeline.js';

/** No further packet is begun in a block after this many words: about 500 notes. A burst then waits its turn. */
const WORDS_PER_BLOCK = 8192;
/** Sixteen of a packet's steps count as a word. */
const STEP_SHIFT = 4;

/**
 * Applies commands and computes blocks, live and offline alike. A block is `takeCommands` or `perform`,
 * the inputs, `compute`, the outputs, then `advance`. Audio thread; nothing here allocates.
 */
export class Engine {
  readonly core: Core;
  readonly #runner: Runner;
  readonly #pacer: Pacer;
  readonly #args: Arguments;
  readonly #time = new Float64Array(new ArrayBuffer(8));
  readonly #timeWords = new Int32Array(this.#time.buffer);

  constructor(
    world: World,
    private readonly layout: Layout,
    codePort: MessagePort,
    options: CoreOptions,
  ) {
    this.#runner = new Runner(world, layout, 0, codePort);
    this.core = new Core(world, layout, this.#runner, options);
    this.#pacer = createPacer(world, this.#runner);
    this.#args = new Arguments(world.heap);
    // Buses start with `touched` at 0, which must not read as written.
    world.heap.set(world.map.globals, Globals.block, 1);
  }

  /** Runs the packets that have arrived, then the bundles that are due. */
  takeCommands(): void {
    const { core } = this;
    const { bundles, timeline, replies } = core;
    const ring = this.layout.commands;
    const args = this.#args;
    core.profiler.beginBlock();
    this.#pacer.beginBlock();
    for (let words = 0; words < WORDS_PER_BLOCK; ring.release()) {
      const packet = ring.peek();
      if (packet < 0 || !replies.hasRoom(Headroom.command)) break;
      args.steps = 0;
      this.#accept(packet);
      words += ring.length + (args.steps >> STEP_SHIFT);
    }
    for (let steps = 0; bundles.size > 0 && steps <= LIMITS.packetSteps.most; steps += args.steps) {
      if (!timeline.isDue(bundles.times) || !replies.hasRoom(Headroom.command)) break;
      timeline.enter(bundles.times);
      const address = bundles.pop();
      this.#run(address >> 2);
      core.pool.free(address);
    }
    timeline.leave();
  }

  /** Runs the messages of the packet that starts at word `packet`, whatever its time, as part of the one before. */
  perform(packet: number): void {
    const { core } = this;
    const { i32 } = core.heap;
    const end = packet + i32[packet + Packet.length];
    const args = this.#args;
    core.client = i32[packet + Packet.client];
    args.steps = 0;
    for (let at = packet + Packet.messages; at < end; at += i32[at + Message.length]) {
      core.command = i32[at + Message.command];
      // The control thread waits for its own commands, which are numbered from `ticket` on.
      if (args.spent && core.command < Command.ticket) continue;
      args.open(at);
      HANDLERS[core.command](core, args);
    }
    core.command = Command.none;
    if (args.spent) core.fail(Failure.tooMuchWork);
  }

  /** Feeds an input bus with a block of samples that lie `stride` apart. */
  writeInput(channel: number, source: Float32Array, start: number, stride: number): void {
    const { heap, map, config, block } = this.core;
    const { f32 } = heap;
    const bus = config.outputs + channel;
    const first = (map.audioSamples + bus * map.blockBytes) >> 2;
    for (let i = 0; i < config.blockSize; i++) f32[first + i] = source[start + i * stride];
    heap.set(map.buses + bus * Bus.bytes, Bus.touched, block);
  }

  compute(): void {
    const { core } = this;
    const { scheduler, profiler } = core;
    // Code is taken in as it comes, so that a folder of defs is not instantiated all in one block.
    if (this.#runner.takeCode()) scheduler.rouseHelpers();
    profiler.mark(Mark.planningStart);
    scheduler.plan();
    profiler.mark(Mark.jobsStart);
    scheduler.runJobs();
    profiler.mark(Mark.jobsEnd);
    for (let job = 0; job < scheduler.jobCount; job++) drainEvents(core, scheduler.jobAddress(job));
    core.tree.announcePauses();
    this.#pacer.endBlock();
    announceMail(core);
  }

  readOutput(bus: number, target: Float32Array, start: number, stride: number): void {
    const { heap, map, config, block } = this.core;
    const { f32 } = heap;
    const { blockSize } = config;
    const first = (map.audioSamples + bus * map.blockBytes) >> 2;
    if (heap.get(map.buses + bus * Bus.bytes, Bus.touched) === block) {
      for (let i = 0; i < blockSize; i++) target[start + i * stride] = f32[first + i];
    } else for (let i = 0; i < blockSize; i++) target[start + i * stride] = 0;
  }

  advance(): void {
    const { core } = this;
    core.heap.set(core.map.globals, Globals.block, (core.block + 1) | 0);
    core.timeline.advance();
    core.profiler.endBlock();
  }

  /** Ends the synths that still play, and lets the helpers go. */
  stop(): void {
    const { heap, map, config, pool } = this.core;
    for (let node = map.nodes; node < map.nodes + config.nodes * Node.bytes; node += Node.bytes)
      if (heap.get(node, Node.kind) === NodeKind.synth) pool.endSynth(heap.get(node, Node.synth));
    announceMail(this.core);
    this.core.scheduler.stop();
  }

  #accept(packet: number): void {
    const { core } = this;
    const time = this.#time;
    this.#timeWords[0] = core.heap.i32[packet + Packet.time];
    this.#timeWords[1] = core.heap.i32[packet + Packet.time + 1];
    if (time[0] === -Infinity) return this.#run(packet);
    schedule(core, packet, time);
    time[0] = (core.timeline.ticks[Tick.blockStart] - time[0]) / TICKS_PER_SECOND;
    if (time[0] <= 0) return;
    core.meters[Meter.lateBundles]++;
    core.replies.begin(Reply.late).float(time, 0).send(Headroom.chatter);
  }

  #run(packet: number): void {
    this.core.silences = 0;
    this.perform(packet);
  }
}
