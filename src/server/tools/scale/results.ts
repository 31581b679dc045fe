/** What `kilonova scale` finds. The JSON file is a `Results`, so fields may be added but never changed. */

export interface Results {
  readonly format: 1;
  /** ISO 8601. */
  readonly date: string;
  readonly machine: Machine;
  readonly settings: Settings;
  readonly experiments: readonly Experiment[];
  /** Sentences on whatever limits the figures: a missing peer, a busy machine, more threads than cores. */
  readonly notes: readonly string[];
}

export interface Machine {
  readonly processor: string;
  /** Those that this process may use. Each hardware thread counts as one. */
  readonly cores: number;
  readonly memoryBytes: number;
  readonly system: string;
  /** Of kilonova, Node and each peer. */
  readonly versions: Readonly<Record<string, string>>;
  readonly nativeAddon: boolean;
}

export interface Settings {
  /** The words after `kilonova scale`. */
  readonly arguments: readonly string[];
  /** In rising order, from 1. */
  readonly threads: readonly number[];
  readonly blockSizes: readonly number[];
  readonly sampleRate: number;
  readonly repeats: number;
}

/** One workload with one count of voices, at one block size. */
export interface Experiment {
  readonly workload: string;
  readonly about: string;
  /** Null for a score. */
  readonly voices: number | null;
  readonly blockSize: number;
  readonly deadlineMicroseconds: number;
  /** The length of the sound that each repeat measures. */
  readonly seconds: number;
  /** One for each count of threads. */
  readonly measurements: readonly Measurement[];
  readonly peers: readonly PeerMeasurement[];
  readonly prediction: Prediction;
}

/** A figure over the repeats. */
export interface Spread {
  readonly median: number;
  readonly least: number;
  readonly most: number;
  readonly repeats: readonly number[];
}

export interface Measurement {
  readonly threads: number;
  /** Seconds of sound per second of computing. */
  readonly throughput: Spread;
  /** Each repeat's throughput over that of one thread in the same round. */
  readonly speedUp: Spread;
  /** The median speed-up over the threads. */
  readonly efficiency: number;
  readonly blocks: BlockTimes;
  /** Null for a score. */
  readonly capacity: Capacity | null;
  readonly time: TimeShares;
  /** A profiled block of median length. */
  readonly typicalBlock: Block;
}

/** Of all blocks of all repeats, in microseconds. */
export interface BlockTimes {
  readonly count: number;
  /** How many took longer than the deadline. */
  readonly late: number;
  readonly median: number;
  readonly percentile99: number;
  readonly worst: number;
  /** From share 0 to 1, and denser towards 1: that share of the blocks took no longer. */
  readonly quantiles: readonly { readonly share: number; readonly microseconds: number }[];
}

export interface Capacity {
  /** The most voices with which 99 % of the blocks met the deadline. */
  readonly voices: number;
  /** Whether the server had no nodes or memory for more, so that more might have fitted in the time. */
  readonly atLimit: boolean;
}

/** Shares of all threads' time during the blocks of a profiled run. They add up to 1. */
export interface TimeShares {
  /** In jobs, apart from waiting for locks. */
  readonly working: number;
  readonly locks: number;
  readonly planning: number;
  /** The audio thread's other work: commands, done actions and output. */
  readonly commands: number;
  readonly spinning: number;
  /** Asleep, or passing jobs through the queues. */
  readonly other: number;
}

/** Times are in microseconds. Commands run from 0, then planning, then the jobs, then done actions and output. */
export interface Block {
  /** Its place in the score, from 0. */
  readonly index: number;
  readonly planningStart: number;
  readonly jobsStart: number;
  readonly jobsEnd: number;
  readonly end: number;
  /** Each comes after those that it waits for. */
  readonly jobs: readonly JobRun[];
}

export interface JobRun {
  /** 0 is the audio thread. */
  readonly thread: number;
  readonly start: number;
  readonly end: number;
  /** The places in `Block.jobs` of the jobs that wait for it. */
  readonly successors: readonly number[];
  /** Whether it begins by adding up the bus sums of the jobs before it. */
  readonly joins: boolean;
  /** Its running synths by def, the costliest first. */
  readonly synths: readonly SynthShare[];
}

export interface SynthShare {
  readonly def: string;
  readonly count: number;
  /** The IDs of the costliest few. */
  readonly nodes: readonly number[];
  readonly microseconds: number;
}

/** A peer is timed from outside, so it has no block times. */
export interface PeerMeasurement {
  readonly server: string;
  readonly threads: number;
  readonly throughput: Spread;
  /** Each repeat's throughput over that of kilonova on one thread in the same round. */
  readonly speedUp: Spread;
}

/** Simulated from the job graphs and job times of blocks on one thread. No figure from more threads goes in. */
export interface Prediction {
  /** For 1 to 64 cores. */
  readonly speedUps: readonly { readonly cores: number; readonly speedUp: number }[];
  /** A block's time on one thread over that of its critical path: the speed-up that no count of cores can pass. */
  readonly limit: number;
  /** For each measured count of threads from 2 to the machine's cores. `error` is predicted over measured, less 1. */
  readonly checks: readonly {
    readonly threads: number;
    readonly predicted: number;
    readonly measured: number;
    readonly error: number;
  }[];
  /** What lies on the critical path, the longest first. */
  readonly criticalPath: readonly PathPart[];
}

export interface PathPart {
  readonly kind: 'synths' | 'summing' | 'planning' | 'commands';
  /** For `synths`: their def, and the IDs of those that are on the path for longest. Otherwise '' and none. */
  readonly def: string;
  readonly nodes: readonly number[];
  /** The mean over the blocks, and its share of the whole path. */
  readonly microseconds: number;
  readonly share: number;
}

/** A run of consecutive blocks, for `--trace`. */
export interface TracedRun {
  readonly experiment: Experiment;
  readonly threads: number;
  readonly blocks: readonly Block[];
}
