import type { DspThread } from '../../dsp/dsp-thread.js';
import { Synths } from '../../dsp/synths.js';
import { LIMITS } from '../../limits.js';
import { Def, Globals, Node } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { BlockScheduler } from '../../pgroup/scheduling.js';
import { Tree, type TreeListener } from '../../pgroup/tree.js';
import type { NativeHost } from '../plugins/native-addon.js';
import type { AnyCommandName } from '../protocol/commands.js';
import { Failure } from '../protocol/failures.js';
import type { Layout } from '../protocol/layout.js';
import { NO_CLIENT, Reply } from '../protocol/words.js';
import type { Arguments } from './arguments.js';
import { BundleQueue } from './bundle-queue.js';
import { DefTable } from './def-table.js';
import { Profiler } from './profiler.js';
import { ReplyWriter } from './reply-writer.js';
import type { Runner } from './runner.js';
import { Timeline } from './timeline.js';

/** Carries out one fast command, on the audio thread and without allocating. */
export type Handler = (core: Core, args: Arguments) => void;
export type Handlers = Partial<Record<AnyCommandName, Handler>>;

/** The places in `Core.meters`. Loads are in percent; drift is the real sample rate over the nominal, less 1. */
export const Meter = {
  averageLoad: 0,
  peakLoad: 1,
  drift: 2,
  worstLoad: 3,
  periods: 4,
  latePeriods: 5,
  lateBundles: 6,
} as const;

export interface CoreOptions {
  readonly seed: number;
  /** Whether anyone can listen to notifications. Offline, nobody can. */
  readonly notifies: boolean;
}

/** All that commands act on. Audio thread. */
export class Core implements TreeListener {
  readonly heap;
  readonly map;
  readonly config;
  readonly pool: DspThread['pool'];
  readonly host: NativeHost | undefined;
  readonly tree: Tree;
  readonly scheduler: BlockScheduler;
  readonly profiler: Profiler;
  readonly synths: Synths;
  readonly defs: DefTable;
  readonly replies: ReplyWriter;
  readonly timeline: Timeline;
  readonly bundles = new BundleQueue(LIMITS.waitingBundles.most);
  readonly meters = new Float64Array(Object.keys(Meter).length);
  readonly notifies: boolean;
  unitCount = 0;

  /** The command being carried out, and who sent it. */
  command = 0;
  client: number = NO_CLIENT;
  /** What /error has said: for good, and as a count of silences within this packet. */
  reportsErrors = true;
  silences = 0;

  constructor(world: World, layout: Layout, runner: Runner, options: CoreOptions) {
    this.heap = world.heap;
    this.map = world.map;
    this.config = world.config;
    this.pool = runner.dsp.pool;
    this.host = runner.host;
    this.notifies = options.notifies;
    this.replies = new ReplyWriter(world.heap, layout);
    this.timeline = new Timeline(world.config);
    this.defs = new DefTable(world, layout, this.replies);
    this.synths = new Synths(world, this.pool, options.seed);
    this.tree = new Tree(world, this);
    this.scheduler = new BlockScheduler(world, layout.scheduling, this.tree, runner);
    this.profiler = new Profiler(world, this.scheduler);
  }

  get block(): number {
    return this.heap.get(this.map.globals, Globals.block);
  }

  fail(failure: number, detail = 0): void {
    if (!this.reportsErrors || this.silences > 0) return;
    this.replies.begin(Reply.failure, this.client).int(this.command).int(failure).int(detail).send();
  }

  /** Begins a reply to the sender. */
  answer(kind: number): ReplyWriter {
    return this.replies.begin(kind, this.client);
  }

  sendAnswer(): void {
    if (!this.replies.send()) this.fail(Failure.replyTooLong);
  }

  /** The node with this ID; or 0, having failed. */
  node(id: number): number {
    const node = this.tree.find(id);
    if (node === 0) this.fail(Failure.nodeNotFound, id);
    return node;
  }

  group(id: number): number {
    const node = this.tree.find(id);
    if (node !== 0 && this.tree.isGroup(node)) return node;
    this.fail(Failure.groupNotFound, id);
    return 0;
  }

  synth(id: number): number {
    const node = this.node(id);
    if (node === 0 || !this.tree.isGroup(node)) return node;
    this.fail(Failure.synthNotFound, id);
    return 0;
  }

  /** -1 for no node. */
  idOf(node: number): number {
    return node === 0 ? -1 : this.heap.get(node, Node.id);
  }

  /** Tells notified clients where a node stands. Of automatic IDs they hear only when they ask. */
  notify(kind: number, node: number): void {
    const { heap, replies } = this;
    if (!this.notifies || (this.idOf(node) < 0 && kind !== Reply['/n_info'])) return;
    replies.begin(kind).int(this.idOf(node));
    replies.int(this.idOf(heap.get(node, Node.parent)));
    replies.int(this.idOf(heap.get(node, Node.previous)));
    replies.int(this.idOf(heap.get(node, Node.next)));
    if (!this.tree.isGroup(node)) replies.int(0);
    else
      replies
        .int(1)
        .int(this.idOf(heap.get(node, Node.head)))
        .int(this.idOf(heap.get(node, Node.tail)));
    replies.send();
  }

  started(node: number): void {
    if (!this.tree.isGroup(node)) {
      this.defs.retain(this.heap.get(node, Node.def));
      this.#count(node, 1);
    }
    this.notify(Reply['/n_go'], node);
  }

  ended(node: number): void {
    this.notify(Reply['/n_end'], node);
    if (this.tree.isGroup(node)) return;
    this.#count(node, -1);
    this.synths.free(this.heap.get(node, Node.synth));
    this.defs.release(this.heap.get(node, Node.def));
  }

  paused(node: number): void {
    this.notify(Reply['/n_off'], node);
  }

  resumed(node: number): void {
    this.notify(Reply['/n_on'], node);
  }

  moved(node: number): void {
    this.notify(Reply['/n_move'], node);
  }

  #count(node: number, change: number): void {
    this.unitCount += change * this.heap.get(this.heap.get(node, Node.def), Def.unitCount);
    this.heap.set(this.map.globals, Globals.runningSynths, this.tree.synthCount);
  }
}
