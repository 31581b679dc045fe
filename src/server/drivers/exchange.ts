import { CACHE_LINE, alignUp } from '../../wasm/struct.js';
import { MAX_PERIOD, type Shape } from './driver.js';

/** The values of `handoff[0]`, as in native/src/handoff.h. Nothing follows `closed`. */
export const Turn = { idle: 0, computing: 1, closed: 2 } as const;

/**
 * One thread's views of the memory in which a device's thread and the audio thread pass each period.
 * Time and samples belong to the audio thread while the turn is `computing`, and else to the device's.
 */
export class Exchange {
  /** The turn, the frames of the period, the audio thread's ID, and its alarm. */
  readonly handoff: Int32Array;
  readonly time: Float64Array;
  /** The inputs, then the outputs, `stride` floats apart. */
  readonly samples: Float32Array;
  readonly stride: number;
  readonly inputs: readonly Float32Array[];
  readonly outputs: readonly Float32Array[];
  readonly shared: SharedArrayBuffer;

  constructor({ inputs, outputs, blockSize, shared }: Shape & { shared?: SharedArrayBuffer }) {
    const stride = alignUp(MAX_PERIOD + blockSize, CACHE_LINE / 4);
    this.stride = stride;
    this.shared = shared ?? new SharedArrayBuffer(CACHE_LINE + 4 * stride * (inputs + outputs));
    this.handoff = new Int32Array(this.shared, 0, 6);
    this.time = new Float64Array(this.shared, 24, 1);
    this.samples = new Float32Array(this.shared, CACHE_LINE);
    const channels = Array.from({ length: inputs + outputs }, (_, index) =>
      this.samples.subarray(index * stride, (index + 1) * stride),
    );
    this.inputs = channels.slice(0, inputs);
    this.outputs = channels.slice(inputs);
  }
}
