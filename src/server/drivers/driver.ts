/** What the server sees of an audio device: a `Driver` on the control thread and a `Port` on the audio thread. */
import type { Alarm } from '../../atomics-sync/wake-up.js';

/** JACK's limit on a period, in frames. Rounding to whole blocks may add less than a block to it. */
export const MAX_PERIOD = 8192;

export const DRIVER_NAMES = ['jack', 'portaudio', 'null'] as const;
export type DriverName = (typeof DRIVER_NAMES)[number];

export interface Shape {
  readonly inputs: number;
  readonly outputs: number;
  readonly blockSize: number;
}

export interface DriverRequest extends Shape {
  /** -S. With 0 or nothing the device chooses; JACK always does. */
  readonly sampleRate?: number;
  /** -Z, in frames. With 0 or nothing the device chooses; JACK always does. */
  readonly period?: number;
  /** -H. */
  readonly device?: string;
  /** The second word of `-H INPUT OUTPUT`, which makes `device` name the input alone. */
  readonly outputDevice?: string;
  /** Takes each line for the user: which driver was taken, which ports were connected, warnings. */
  readonly log: (line: string) => void;
}

/** What the audio thread needs to reach the device. It survives `postMessage` and `workerData`. */
export interface DriverHandle extends Shape {
  readonly name: DriverName;
  readonly sampleRate: number;
  readonly period: number;
  /** The driver's own state, shared between its two halves. */
  readonly shared: SharedArrayBuffer;
}

/** An open device. Control thread only. */
export interface Driver {
  readonly name: DriverName;
  readonly sampleRate: number;
  /** In frames, at the time of opening. */
  readonly period: number;
  /** The real-time priority for audio and helper threads, or 0 if the device itself runs without one. */
  readonly priority: number;
  readonly handle: DriverHandle;
  /** Starts the periods. Call it once the audio thread is ready. `onLost` hears if the device goes away. */
  start(onLost: (reason: string) => void): void;
  /** How often the device has missed a period. */
  xruns(): number;
  /** Releases the device, and makes the port's `nextPeriod` return 0. May be called again, and before `start`. */
  close(): Promise<void>;
}

/** The audio thread's end of a driver. Nothing here allocates. */
export interface Port {
  /** One array for each channel, the same ones for ever. A period fills them from index 0. */
  readonly inputs: readonly Float32Array[];
  /** The caller writes every frame of every channel in each period. */
  readonly outputs: readonly Float32Array[];
  /** [0] is when the period began by the wall clock, in seconds since 1970, not smoothed. */
  readonly time: Float64Array;
  /**
   * Waits for the device. Returns the frames to compute, which are whole blocks; or 0 once it is closed.
   * A device with a real-time thread of its own rings the `alarm` from there, before all else.
   */
  nextPeriod(alarm?: Alarm): number;
  /** Hands the outputs to the device. */
  finishPeriod(): void;
}

/** For a driver that chooses its period: the one that -Z asks for, or else `usual`, in whole blocks. */
export function choosePeriod({ period, blockSize }: DriverRequest, usual: number): number {
  return Math.ceil(Math.min(period || usual, MAX_PERIOD) / blockSize) * blockSize;
}
