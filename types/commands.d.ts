/** Routines of /b_gen and commands of /cmd. They are ordinary JavaScript, and run away from the audio thread. */
import type { Definition } from './unit.js';

export type OscArgument = number | string | Uint8Array;
/** A whole number is sent as an integer. */
export type OscMessage = readonly [address: string, ...values: (number | string)[]];

/** A copy of a buffer. */
export interface BufferData {
  /** Interleaved. */
  readonly samples: Float32Array;
  readonly frames: number;
  readonly channels: number;
  readonly sampleRate: number;
}

/** Defines `/b_gen BUFFER name args...`. Unless `fill` throws, what it leaves in `samples` goes into the buffer. */
export function bufferFill(
  name: string,
  fill: (buffer: BufferData, args: readonly OscArgument[]) => Promise<void> | void,
): Definition;

export interface CommandServer {
  readonly sampleRate: number;
  readBuffer(number: number): BufferData;
  /** Overwrites a buffer from its first sample on. */
  writeBuffer(number: number, samples: ArrayLike<number>): void;
  /** Has the audio thread carry out these commands together, between two blocks. Await it. No slow command is allowed. */
  perform(...messages: OscMessage[]): Promise<void>;
  /** Sets the completion message: any encoded message or bundle, which is carried out just before /done. */
  complete(packet: Uint8Array): void;
}

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
type DoneValues = readonly (number | string)[] | void;

/** Defines `/cmd name args...`. It is answered by `/done name` and the values that `run` returns. */
export function command(
  name: string,
  run: (server: CommandServer, args: readonly OscArgument[]) => Promise<DoneValues> | DoneValues,
): Definition;

export {};
