/** The records that TypeScript and generated code share. Each says which thread may write it. */
import { CACHE_LINE, VECTOR_BYTES, struct } from '../wasm/struct.js';

/** Server-wide variables. The audio thread writes them between blocks. */
export const Globals = struct(
  {
    /** Counts blocks. A bus whose `touched` differs from it has not been written in this block. */
    block: 'i32',
    runningSynths: 'i32',
    /** Whether concurrent jobs write the shared buses, so that every access to one takes its lock. */
    lockBuses: 'i32',
    /** Whether a concurrent job may write a buffer, so that every access to one takes its lock. */
    lockBuffers: 'i32',
    /** 1 more than the audio bus on which jobs look for the source of NaN and infinity; or 0. */
    watchedBus: 'i32',
    /** Whether a command has changed what some synth touches, so that the plan is out of date. */
    rerouted: 'i32',
    /** Any thread sets it when a compiled plug-in has something for the control thread. */
    pluginMail: 'i32',
    /** The number by which the host of compiled plug-ins knows this server. Only that host touches it. */
    hostedServer: 'i32',
    /** A `Timing`. */
    timing: 'i32',
  },
  CACHE_LINE,
);

/** What the threads measure in this block: nothing; jobs and waits; or also the synths of some of the jobs. */
export const Timing = { off: 0, jobs: 1, synths: 2 } as const;

export const NodeKind = { unused: 0, synth: 1, group: 2, parallelGroup: 3 } as const;

/** A node of the tree. The audio thread writes it between blocks; a job may change only `held` and the last three. */
export const Node = struct(
  {
    id: 'i32',
    kind: 'i32',
    parent: 'i32',
    previous: 'i32',
    next: 'i32',
    head: 'i32',
    tail: 'i32',
    paused: 'i32',
    /** A done action has ended the node. It is deleted after the next block's commands, as in scsynth. */
    ending: 'i32',
    /** Synths only: skipped, because this node or a group around it is paused or ending. */
    held: 'i32',
    synth: 'i32',
    def: 'i32',
    /** The next node in its bucket of the ID table, or the next unused record. */
    nextInTable: 'i32',
    /** Synths only: its smoothed time per block, of how many measurements, and whether its job then lay in a fork. */
    microseconds: 'f32',
    timings: 'i32',
    parallel: 'i32',
  },
  CACHE_LINE,
);

export const DefFlag = {
  /** Draws from or seeds a shared generator, so such synths keep their order even in a parallel group. */
  ordered: 1,
  /** May write to a global buffer. */
  writesBuffers: 2,
  /** Follows the pointer or the keys. */
  readsDesktop: 4,
  /** Has a collected heap. */
  collects: 8,
} as const;

/** A loaded SynthDef. The control thread fills it in before the audio thread hears of it. */
export const Def = struct(
  {
    /** Where its code starts in each thread's function table. */
    entry: 'i32',
    flags: 'i32',
    /** Estimated nanoseconds per voice and block. */
    cost: 'i32',
    /** The most that one voice adds to a bus scope. */
    scopeBytes: 'i32',
    unitCount: 'i32',
    controlCount: 'i32',
    /** The size of a synth: header, controls, unit state, settings. */
    synthBytes: 'i32',
    /** Where in a synth its `Setting` records start. */
    settingsOffset: 'i32',
    /** The first of its `Claim` records. */
    footprint: 'i32',
  },
  CACHE_LINE,
);

/** A Tausworthe generator, as in scsynth. */
export const Generator = struct({ s1: 'i32', s2: 'i32', s3: 'i32' }, VECTOR_BYTES);

/**
 * The start of a synth. One float per control follows: the values that its units read.
 * The audio thread writes it between blocks, and the job that runs it during one.
 */
export const Synth = struct(
  {
    /** The first three words are a `Generator` of its own, for when it runs beside other synths. */
    s1: 'i32',
    s2: 'i32',
    s3: 'i32',
    /** The shared generator that RandID chose. */
    generator: 'i32',
    node: 'i32',
    /** Where in its first block the bundle that made it fell. */
    sampleOffset: 'i32',
    subsampleOffset: 'f32',
    /** The list of pool blocks that its units hold, linked through their first words. */
    allocations: 'i32',
    /** Its LocalBufs: an array of `Buffer` records, and how many are in use. */
    localBuffers: 'i32',
    localBufferCount: 'i32',
    /** A `Life`. */
    life: 'i32',
    /** How many of its controls are mapped to buses. */
    mapped: 'i32',
    /** The list of its `Tail` records. */
    tails: 'i32',
    /** The list of its waiting `UnitCommand` records, the oldest first. */
    commands: 'i32',
    /** A `Suspicion`. */
    suspicion: 'i32',
    /** 1 if a control that a `fixed` claim follows has changed since the start, so that its value then is lost. */
    strayed: 'i32',
    /** 1 while some unit of it has work left for its end. */
    needsEnd: 'i32',
    /** Counts blocks since its controls, or the work that hangs on them, last changed. At 2 that work is skipped. */
    calm: 'i32',
  },
  VECTOR_BYTES,
);

/** What an OffsetOut still owes to its buses when the synth ends. The last block of each channel follows. */
export const Tail = struct({ next: 'i32', bus: 'i32', channels: 'i32' }, VECTOR_BYTES);

/** A /u_cmd, in the pool. `number` is its place among its unit's commands. `count` doubles follow, then its tags and arguments as OSC. */
export const UnitCommand = struct({
  next: 'i32',
  unit: 'i32',
  number: 'i32',
  count: 'i32',
  messageBytes: 'i32',
});

/** Asks a def for the next value of a stream: twice its unit's index, plus 1 during the start. Position 0 resets it. */
export const Pull = struct({ stream: 'i32', position: 'i32', pulled: 'f32' }, 4);

export const Life = { new: 0, starting: 1, started: 2, failed: 3 } as const;

/** Whether a synth may have put NaN or infinity on an output. While a bus is watched, suspects run alone. */
export const Suspicion = { none: 0, suspected: 1, reported: 2 } as const;

export const Mapping = { none: 0, controlBus: 1, audioBus: 2 } as const;

/** What commands have said of one control. The value survives a mapping, and returns when that ends. */
export const Setting = struct({ value: 'f32', mapping: 'i32', bus: 'i32' }, 4);

/** The header of a bus. Samples lie apart, in one array for all audio and one for all control buses. */
export const Bus = struct({ touched: 'i32', lock: 'i32' });

/** A sample buffer. The audio thread writes it between blocks; units hold `lock` to touch the samples. */
export const Buffer = struct(
  {
    /** Interleaved floats, or 0 if unallocated. May lie above 2 GiB: read it with `>>> 0`. */
    data: 'i32',
    channels: 'i32',
    frames: 'i32',
    samples: 'i32',
    sampleRate: 'f64',
    /** For FFT data: 1 if complex, 2 if polar. */
    coordinates: 'i32',
    lock: 'i32',
    /** Its `DiskStream`, or 0 for a LocalBuf or an unallocated buffer. */
    stream: 'i32',
  },
  CACHE_LINE,
);

/**
 * What one job of the scheduler does: fold finished scopes into its own, then run synths.
 * The planner writes it; the thread that runs it fills in the events.
 */
export const Job = struct(
  {
    /** An array of `Node` addresses, in running order, each perhaps marked with `BESIDE_PREVIOUS`. */
    voices: 'i32',
    voiceCount: 'i32',
    /** The `Scope` that takes its bus writes. With 0 they go to the buses themselves. */
    scope: 'i32',
    /** The first of the scopes to fold in, which are linked by `nextSibling`; or 0. */
    joins: 'i32',
    /** Whether its synths may run beside any others, and so use their own generators and leave other nodes alone. */
    concurrent: 'i32',
    /** The `Event` records that it left, as a range of addresses. */
    eventsStart: 'i32',
    eventsEnd: 'i32',
    /** The block in which a thread last began it. */
    begunIn: 'i32',
    /** While jobs are timed: when it last ran, in seconds, and on which thread. */
    start: 'f64',
    end: 'f64',
    thread: 'i32',
  },
  CACHE_LINE,
);

/** Marks a voice whose order against the unbroken run of voices before it is free, so they may share vectors. */
export const BESIDE_PREVIOUS = 1;

export const SCOPE_BUCKETS = 16;

/**
 * Private bus sums of one strand of a parallel group. `SCOPE_BUCKETS` words follow, then room for
 * its entries. Only the strand's current job writes it. Folding it into its parent empties it.
 */
export const Scope = struct({ parent: 'i32', nextSibling: 'i32', usedBytes: 'i32' }, VECTOR_BYTES);

/** The size of an empty scope. A new one is all zeros, apart from its links. */
export const SCOPE_HEADER_BYTES = Scope.bytes + 4 * SCOPE_BUCKETS;

/** One bus within a scope. Its samples follow. */
export const ScopeEntry = struct({ bus: 'i32', next: 'i32', replaces: 'i32' }, VECTOR_BYTES);

export const EventKind = {
  /** `argument` is a done action, 1 to 15. */
  doneAction: 1,
  /** `argument` is the ID of the node to act on. */
  free: 2,
  pause: 3,
  resume: 4,
  /** An OSC message for notified clients: address `text`, the node's ID, `argument`, then the values. */
  reply: 5,
  /** A line to print: `text`, in which `%g` stands for the next value, `%d` for it as an integer, and `%%` for `%`. */
  print: 6,
  /** The synth could not get `argument` kilobytes from the pool for the UGen named `text`, and must end. */
  outOfMemory: 7,
  /** A done action from a synth's start. As in scsynth, it reaches other nodes but not the synth itself. */
  startAction: 8,
  /** `argument` is the address of a `Buffer`, and the one value is a `DiskRequest`, as an integer. */
  disk: 9,
  /** The synth has put NaN or infinity on the output bus `argument`. */
  badOutput: 10,
  /** The synth was cut off in the middle of its code, and must end. `argument` is a `Fault`. */
  fault: 11,
  /** The synth's collected heap, named `text` and of `argument` kilobytes, is full, and the synth must end. */
  heapFull: 12,
  /** The same, but it has only passed a quarter. */
  heapPastQuarter: 13,
} as const;

export const Fault = { trap: 0, lostThread: 1 } as const;

/** Something a unit asks of the server, carried out after the block. `count` floats follow. */
export const Event = struct({ kind: 'i32', node: 'i32', argument: 'i32', text: 'i32', count: 'i32' }, 4);

/** A thread that runs jobs. Only that thread touches it during a block. */
export const Thread = struct(
  {
    /** The job that it has begun and not finished, or 0. */
    job: 'i32',
    /** How many of that job's voices have had their block or are having it, and how many are having it. */
    voicesRun: 'i32',
    packed: 'i32',
    /** Where bus writes go now. */
    scope: 'i32',
    /** The block that its event log belongs to, and where the next event goes. */
    eventsBlock: 'i32',
    eventsEnd: 'i32',
    /** `Stopwatch`es, which the audio thread may read at any time. */
    spinning: 'f64',
    waitingForLocks: 'f64',
  },
  CACHE_LINE,
);

/** A thread's scratch memory for one running voice. Spilled values and wire buffers follow. */
export const Frame = struct(
  {
    synth: 'i32',
    thread: 'i32',
    /** How many more calls of demand streams the current request may make. */
    streamCalls: 'i32',
    /**
     * In a pack's first frame: the stage that it is in, from which `run` also begins; and the frame of the voice
     * that is going through it, unless all are at once. Both are 0 between packs.
     */
    stage: 'i32',
    turn: 'i32',
  },
  VECTOR_BYTES,
);
