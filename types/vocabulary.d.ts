/** What a unit can reach beyond its synth, and parts that many units share. Each tells the planner what it touches. */
import type { Input, Outputs, Signals, Unit } from './unit.js';
import type { Bool, BoolLike, Float, FloatLike, Int, IntLike } from './values.js';

export interface BufferView {
  /** The address of its interleaved floats, or 0 if it has none. */
  readonly data: Int;
  readonly channels: Int;
  readonly frames: Int;
  /** `channels * frames`. */
  readonly samples: Int;
  readonly sampleRate: Float;
}

/** Lends `use` the buffer or LocalBuf that an input names, locked. Call it outside any step, and do not nest calls. */
export function withBuffer<T>(
  u: Unit,
  number: Input,
  access: 'read' | 'write',
  use: (buffer: BufferView) => T,
): T;
/** As In does, at the unit's rate. Call it outside any step. */
export function readBuses(u: Unit, first: Input, count: number): Float[];
/** As Out or ReplaceOut does, at the unit's rate. Call it outside any step. */
export function writeBuses(u: Unit, first: Input, signals: readonly Float[], mode?: 'add' | 'replace'): void;

/** scsynth's generator. Each call of a method is one draw. */
export interface Random {
  bits(): Int;
  /** From 0 up to 1. */
  unipolar(): Float;
  /** The same in double precision, with all 32 bits. */
  unipolarDouble(): Float;
  /** From -1 up to 1. */
  bipolar(): Float;
  /** -1 or 1. */
  sign(): Float;
  /** From 0 up to, but not including, `count`. */
  below(count: IntLike): Int;
}

/** For a few draws, or rare ones. */
export function random(u: Unit): Random;
/** As `u.samples`, for a step that always draws `draws` times: by default once. */
export function randomSamples<const T extends Outputs>(
  u: Unit,
  step: (random: Random) => T,
  draws?: number,
): Signals<T>;

/** Each call of the result tells whether the input has risen above zero since the last: call it once per sample. */
export function rising(u: Unit, input: Float, initial?: FloatLike): () => Bool;

/** Like `rising`, and for work that is not a signal, such as starting a grain. */
export class Trigger {
  constructor(u: Unit, input: Input, initial?: FloatLike);
  /** Once per sample. */
  fires(): Bool;
  /** Runs `act` for each trigger of the block, with the position at which to `pull` other inputs. */
  forEach(act: (position: Int) => void): void;
}

/** What a value was in the last block. At the start, it is the value itself. */
export function previous(u: Unit, value: Float): Float;
export function previous(u: Unit, value: Int): Int;
/** The factor per sample that leaves `remainder` of a level after `time` seconds: by default, -60 dB. */
export function decayFactor(u: Unit, time: Float, remainder?: number): Float;

/** Sends notified clients `address nodeID id values...`, as SendReply does. */
export function reply(u: Unit, address: string, id: IntLike, values: readonly FloatLike[]): void;
/** Prints a line, in which `%g` stands for the next value, `%d` for it as an integer, and `%%` for `%`. */
export function print(u: Unit, line: string, ...values: FloatLike[]): void;
/** Prints such a line the first time that the condition holds. */
export function warnOnce(u: Unit, condition: BoolLike, line: string, ...values: FloatLike[]): void;
