/** UGens, and what their functions work with. */
import type {
  Assignable,
  Bool,
  BoolLike,
  Float,
  FloatLike,
  Floats,
  Int,
  IntLike,
  Kind,
  Shape,
  Struct,
  Value,
  Var,
  View,
} from './values.js';

export type Rate = 'audio' | 'control' | 'scalar' | 'demand';

/** Inside `u.samples` it is the current sample; outside, the block's first. */
export interface Signal extends Float {
  readonly rate: Rate;
}

export interface Input extends Signal {
  readonly isAudio: boolean;
  /** Whether it keeps its value for the synth's whole life. */
  readonly isFixed: boolean;
  /** The next value of a demand stream, or NaN at its end. Any other input gives its sample at `position`, from 1. */
  pull(position?: IntLike): Float;
  /** Starts a demand stream again. */
  reset(): void;
}

/** One value, several, or none. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
export type Outputs = Float | readonly Float[] | void;

/** The signals that a step's results become. */
export type Signals<T> = T extends Float
  ? Signal
  : T extends readonly Float[]
    ? { -readonly [K in keyof T]: Signal }
    : undefined;

/** The numbers that follow the name in a /u_cmd. One that is missing gives `fallback`, or 0. */
export interface CommandArguments {
  readonly count: Int;
  float(index: IntLike, fallback?: FloatLike): Float;
  int(index: IntLike, fallback?: IntLike): Int;
}

/**
 * A UGen's function runs twice: for the synth's start, where it computes one sample, and for a block. Both runs must
 * declare the same `state`, `record`, `memory`, `allocate`, `ramp` and `memo`, outside any branch or step.
 */
export interface Unit {
  readonly name: string;
  readonly rate: Rate;
  /** True while the synth's start is recorded. */
  readonly starting: boolean;
  /** At this unit's rate, so 1 at control rate. */
  readonly blockSize: number;
  /** At this unit's rate. */
  readonly sampleRate: number;
  /** How many samples this run computes: `blockSize`, or 1 at the start. */
  readonly length: number;
  readonly outputCount: number;
  /** Its special index in the SynthDef. */
  readonly special: number;
  readonly inputs: readonly Input[];
  /** The inputs after the named ones. */
  readonly rest: readonly Input[];
  /** The number of the current sample within the block. */
  readonly index: Int;
  /** The flag that Done and FreeSelfWhenDone watch. */
  readonly done: Var<Bool>;

  /** A variable that lasts from block to block. It starts at `initial`, or at zero. */
  state<T extends Value>(kind: Kind<T>, initial?: Assignable<T> | (() => Assignable<T>)): Var<T>;
  /** A zeroed record in the synth, for state that a kernel works on. */
  record<S extends Shape>(layout: Struct<S>): View<S>;
  /** The address of zeroed memory in the synth. */
  memory(bytes: number): Int;
  /** The address of real-time memory, which is not zeroed and is freed with the synth. If there is none, the synth ends. */
  allocate(bytes: number | (() => FloatLike)): Int;
  /** The address of memory that lasts until the end of this block. */
  scratch(bytes: number): Int;
  /** Lays values side by side in scratch memory, so that they can be indexed. */
  arrayOf(values: readonly FloatLike[]): Floats;

  /**
   * Runs `step` for each sample of the block. A step that stores to memory runs one sample at a time, unless it is
   * `independent`: no sample reads what one of the three before it wrote. `audioRate` takes a control-rate unit
   * through a whole block of input.
   */
  samples<const T extends Outputs>(
    step: () => T,
    options?: { readonly independent?: 'always'; readonly audioRate?: boolean },
  ): Signals<T>;
  /** Chooses for this block between two ways to compute the outputs. `otherwise` gives silence by default. */
  either<const T extends Outputs>(condition: BoolLike, then: () => T, otherwise?: () => Outputs): Signals<T>;
  /** In a step, a line from the last block's value towards this block's. Audio and fixed inputs pass unchanged. */
  ramp(value: Float): Float;
  /** The results of `compute`, which runs at the start and again whenever one of the inputs has changed. */
  memo<const T extends readonly (Float | Int)[]>(inputs: readonly Float[], compute: () => T): T;
  /** A signal for a kernel to fill with `length` samples. */
  newSignal(): Signal & { readonly samples: Floats };
  /** A signal's samples in memory, for a kernel to read. */
  samplesOf(signal: Float): Floats;
  /** Makes this unit a demand stream. `next` gives NaN at its end, and passes `position` on to `pull`. */
  stream(stream: { next(position: Int): Float; reset(): void }): void;

  /** Work for the synth's start only. */
  onStart(work: () => void): void;
  /** Gives the first sample outright. The start then runs only initial values and `onStart`. */
  startWith(first: () => Outputs | number): void;
  /** Computes the first sample as usual, then puts every `state` back to its initial value. */
  rewindAfterStart(): void;
  /** The destructor. It has the unit's state and memory, but no inputs, and can send no message. */
  onEnd(work: () => void): void;
  /** Answers /u_cmd, at this point of the unit's next block. Call it once, outside any branch or step. */
  onCommands(handlers: Readonly<Record<string, (args: CommandArguments) => void>>): void;
  doneAction(action: Float): void;
  /** Tells the planner roughly how many nanoseconds per block the unit's kernels take. */
  costs(nanoseconds: number): void;
}

export interface Declaration<Name extends string> {
  /** The methods that its class offers in sclang, from `ar kr ir dr`, with spaces between. */
  readonly rates: string;
  /** In the server's order. Any further inputs are `u.rest`. */
  readonly inputs: readonly Name[];
  /** Values for trailing inputs that a def may leave out. */
  readonly defaults?: Partial<Record<Name, number>>;
}

/** A plug-in exports these, singly or in arrays. */
export interface Definition {
  readonly name: string;
}

/** Defines a UGen. `build` runs when a def is compiled, and records one block's work. */
export function ugen<const Name extends string>(
  name: string,
  declaration: Declaration<Name>,
  build: (u: Unit, inputs: Readonly<Record<Name, Input>>) => Outputs,
): Definition;
