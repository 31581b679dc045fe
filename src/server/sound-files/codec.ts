/** What the reader and the writer ask of each kind of file. They check arguments and word the errors. */

export interface Decoder {
  readonly channels: number;
  readonly frames: number;
  readonly sampleRate: number;
  /** Fills `target` with whole frames, none beyond `frames`. Returns their number, fewer if the data ends. */
  read(target: Float32Array, startFrame: number): number | Promise<number>;
}

/** At most this many seconds of a recording are missing from its header if the process is killed. */
export const REFRESH_SECONDS = 0.25;

export interface Encoder {
  /** Appends whole frames. */
  write(samples: Float32Array): void;
  /** Makes the file complete. Called once, even after a failed `write`. */
  finish(): void;
}
