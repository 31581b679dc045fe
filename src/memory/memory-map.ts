/** Where everything lies in the shared memory. Every thread derives the same map from the same sizes. */
import { HELD_LOCKS_BYTES } from '../atomics-sync/rw-lock.js';
import { LIMITS } from '../limits.js';
import { LANES } from '../wasm/lanes.js';
import { CACHE_LINE, VECTOR_BYTES, alignUp } from '../wasm/struct.js';
import { REGISTRY_BYTES } from './collected/records.js';
import { Desktop } from './desktop.js';
import { MEMORY_BYTES } from './heap.js';
import {
  Buffer,
  Bus,
  Def,
  Generator,
  Globals,
  Node,
  SCOPE_HEADER_BYTES,
  ScopeEntry,
  Thread,
} from './records.js';
import {
  SCOPE_BUFFER_BYTES,
  SCOPE_BUFFER_COUNT,
  SCOPE_SAMPLE_BYTES,
  ScopeClaim,
  ScopeClaims,
} from './scope-buffers.js';

/** What the command line and the audio device fix for the life of a server. */
export interface Config {
  readonly sampleRate: number;
  readonly blockSize: number;
  readonly inputs: number;
  readonly outputs: number;
  readonly audioBuses: number;
  readonly controlBuses: number;
  readonly buffers: number;
  readonly nodes: number;
  readonly defs: number;
  readonly wires: number;
  readonly generators: number;
  readonly poolBytes: number;
  readonly threads: number;
  /** Blocks follow each other without a pause, so threads had better spin than sleep between them. */
  readonly offline?: boolean;
  /** The processor cannot be told to flush subnormal numbers, so code with feedback must do that itself. */
  readonly keepsSubnormals?: boolean;
  /** Whether synths of ordinary groups may run side by side, where that keeps the serial result. */
  readonly autoParallel: boolean;
  /** The value of -U. */
  readonly pluginPath?: string;
}

export interface Region {
  readonly start: number;
  readonly bytes: number;
}

const MIB = 2 ** 20;
const PAGE = 4096;
/** A multiple of every system's page size. */
const LARGEST_PAGE = 65536;
/** Real-time structures stay below this, where addresses are small integers in V8. */
const LOW_LIMIT = 2 ** 31;
const SPILL_BYTES = MIB;
const FEWEST_WIRES = 1024;
/** Room for the largest FFT to work in. */
export const WORKSPACE_BYTES = 4 * MIB;

export class MemoryMap {
  /** The first page stays empty, so that a null record reads as zeros. */
  #end = PAGE;

  /** One block of samples, padded to whole vectors. */
  readonly blockBytes: number;
  readonly globals: number;
  readonly desktop: number;
  /** The `Registry` of collected heaps. */
  readonly collected: number;
  /** `Bus` headers: the audio buses, then the control buses. */
  readonly buses: number;
  /** `blockBytes` for each audio bus. */
  readonly audioSamples: number;
  /** One float for each control bus. */
  readonly controlValues: number;
  /** `ScopeBuffer` records for ScopeOut2, and the room for their samples. */
  readonly scopeBuffers: number;
  readonly scopeSamples: Region;
  readonly scopeClaims: number;
  /** Whole pages that sclang may share: `controlValues`, then the scope buffers. */
  readonly sclangPages: Region;
  readonly buffers: number;
  readonly generators: number;
  /** `config.nodes` records. */
  readonly nodes: number;
  /** `defSlots` records: a replaced def keeps its slot until its last synth ends. */
  readonly defs: number;
  readonly defSlots: number;
  /** Constant tables and texts of compiled code. */
  readonly statics: Region;
  /** Bus scopes, handed out by the planner. */
  readonly scopes: Region;
  /** For each bus, the one `Scope` whose writes go straight to it; or 0. The planner writes them. */
  readonly busOwners: number;
  /** The size of a scope that holds every bus. */
  readonly fullScopeBytes: number;
  /** Synths, delay lines and scheduled bundles. */
  readonly pool: Region;

  /** The parts of a thread's area, as offsets from its `Thread` record. `sink` takes writes to no bus. */
  readonly perThread: {
    readonly heldLocks: number;
    readonly frames: number;
    readonly events: Region;
    /** Temporary data of the kernel that is running. */
    readonly workspace: number;
    readonly sink: number;
    readonly scope: number;
  };
  /** From one lane's `Frame` to the next. */
  readonly frameBytes: number;
  readonly #threads: number;
  readonly #threadBytes: number;

  constructor(readonly config: Config) {
    const { audioBuses, controlBuses } = config;
    this.blockBytes = alignUp(4 * config.blockSize, VECTOR_BYTES);
    this.globals = this.#take(Globals.bytes);
    this.desktop = this.#take(Desktop.bytes);
    this.collected = this.#take(REGISTRY_BYTES);
    this.buses = this.#take((audioBuses + controlBuses) * Bus.bytes);
    this.audioSamples = this.#take(audioBuses * this.blockBytes);
    this.#end = alignUp(this.#end, LARGEST_PAGE);
    this.controlValues = this.#take(controlBuses * 4);
    this.scopeBuffers = this.#take(SCOPE_BUFFER_COUNT * SCOPE_BUFFER_BYTES);
    this.scopeSamples = this.#region(SCOPE_SAMPLE_BYTES);
    this.#end = alignUp(this.#end, LARGEST_PAGE);
    this.sclangPages = { start: this.controlValues, bytes: this.#end - this.controlValues };
    this.scopeClaims = this.#take(ScopeClaims.bytes + SCOPE_BUFFER_COUNT * ScopeClaim.bytes);
    this.buffers = this.#take(config.buffers * Buffer.bytes);
    this.generators = this.#take(config.generators * Generator.bytes);
    this.nodes = this.#take(config.nodes * Node.bytes);
    this.defSlots = 2 * config.defs + config.nodes;
    this.defs = this.#take(this.defSlots * Def.bytes);
    this.statics = this.#region(LIMITS.staticBytes.most);
    this.scopes = this.#region(128 * MIB);
    this.busOwners = this.#take((audioBuses + controlBuses) * 4);
    this.fullScopeBytes = SCOPE_HEADER_BYTES + this.scopeBytes(audioBuses, controlBuses);

    // A quarter page more than whole pages, so that the lanes' wires fall in different cache sets.
    const wireBytes = Math.max(config.wires, FEWEST_WIRES) * this.blockBytes;
    this.frameBytes = alignUp(SPILL_BYTES + wireBytes, PAGE) + PAGE / LANES;
    const frames = alignUp(Thread.bytes + HELD_LOCKS_BYTES, CACHE_LINE);
    // One to spare, for the idle lane when the last voice of a pack is run again alone.
    const events = { start: frames + (LANES + 1) * this.frameBytes, bytes: 2 * MIB };
    const workspace = events.start + events.bytes;
    const sink = workspace + WORKSPACE_BYTES;
    this.perThread = {
      heldLocks: Thread.bytes,
      frames,
      events,
      workspace,
      sink,
      scope: sink + this.blockBytes,
    };
    this.#threadBytes = alignUp(this.perThread.scope + this.fullScopeBytes, PAGE);
    this.#threads = this.#take(config.threads * this.#threadBytes);

    this.pool = this.#region(config.poolBytes);
    if (this.#end > LOW_LIMIT - 256 * MIB) {
      throw new RangeError(
        `real-time memory (-m), buses (-a, -c), wires (-w) and threads (-T) need ${Math.ceil(this.#end / MIB)} MB; the limit is ${LOW_LIMIT / MIB - 256} MB`,
      );
    }
  }

  /** The room that sums for so many buses take in a scope. */
  scopeBytes(audioBuses: number, controlBuses: number): number {
    return (
      audioBuses * (ScopeEntry.bytes + this.blockBytes) + controlBuses * (ScopeEntry.bytes + VECTOR_BYTES)
    );
  }

  /** The `Thread` record of the audio thread (0) or a helper. */
  thread(index: number): number {
    return this.#threads + index * this.#threadBytes;
  }

  /**
   * Lays out the structures of higher layers (plans, queues, rings) after the fixed regions.
   * `lay` must take the same sizes in the same order on every thread. Sample data gets the rest.
   */
  extend<T>(lay: (take: (bytes: number) => number) => T): T & { readonly samples: Region } {
    let end = this.#end;
    const laid = lay((bytes) => {
      const start = end;
      end += alignUp(bytes, CACHE_LINE);
      if (end > LOW_LIMIT) throw new RangeError('nodes (-n) and real-time memory (-m) need more than 2 GB');
      return start;
    });
    const start = alignUp(end, PAGE);
    return { ...laid, samples: { start, bytes: MEMORY_BYTES - PAGE - start } };
  }

  #take(bytes: number): number {
    const start = this.#end;
    this.#end += alignUp(bytes, CACHE_LINE);
    return start;
  }

  #region(bytes: number): Region {
    return { start: this.#take(bytes), bytes };
  }
}
