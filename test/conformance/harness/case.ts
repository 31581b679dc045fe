import type { Argument, Command, ScoreEvent } from '../../support/score.js';
import type { Input, Signal } from '../../support/synthdef.js';
import type { Sources } from './sources.js';

/** What a case's defs may use. Numbers differ from copy to copy, so they arrive as scalar-rate controls. */
export interface Scope extends Sources {
  /** The numbers of the case's buffers, by name. They are consecutive, in the order declared. */
  buffers: Record<string, Signal>;
  /** The first of the case's own buses. The same number serves for audio and for control buses. */
  bus: Signal;
}

/** Makes a def's units, and returns the signals to compare: at audio, control or scalar rate. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a def may only write to buses
export type Signals = (scope: Scope) => Input | (Input | Input[])[] | void;

/** What a case's commands may use. */
export interface Voice {
  /** The case's synth. The 63 ids that follow are free for more nodes. */
  node: number;
  /** The group around the synth. */
  group: number;
  buffers: Record<string, number>;
  bus: number;
  /** The `/s_new` for one of the case's `defs`, or for `main`. */
  synth(def: string, node: number, addAction: number, target: number, ...controls: Argument[]): Command;
}

export interface BufferSpec {
  frames: number;
  channels?: number;
  /** Interleaved samples, or a function of the sample's index. */
  samples?: ArrayLike<number> | ((index: number) => number);
  /** The arguments of `/b_gen` that follow the buffer's number. */
  gen?: Argument[];
}

export interface Case {
  /** Unique in its family. A case counts for the UGens that it both names here and uses. */
  name: string;
  signals: Signals;
  /** 0.05 by default. */
  seconds?: number;
  /** 64 by default. A power of two, since scsynth rounds any other size up. */
  blockSize?: number;
  /** 48000 by default. */
  sampleRate?: number;
  buffers?: Record<string, BufferSpec>;
  /** How many buses of each rate the case needs: 4 by default. */
  buses?: number;
  /** Times count from the synth's start. Commands at 0 come after its `/s_new` and before its first block. */
  commands?: (voice: Voice) => ScoreEvent[];
  /** More defs, for `commands` to start. What they return is compared too. */
  defs?: Record<string, Signals>;
  /** Gives the case a random generator of its own, seeded by its first units. */
  seed?: number;
  /** The case is meant to give nothing but zeros. */
  silent?: boolean;
  /** False where scsynth's constructor leaves the first sample unwritten, so that it holds leftovers. */
  firstSample?: boolean;
  /** Compares only this many values at the start of each signal, and the statistics of the whole. */
  chaos?: { opening: number };
  /** False if the synth must not have neighbours, as when its done action frees them. False with `defs`. */
  copies?: boolean;
  /** Shares its render with no other case, so buffer 0 is empty or its own. */
  ownRender?: boolean;
}

/** The default export of a file in cases/. */
export type Family = (Case | Family)[];
