import type { Alarm } from '../../atomics-sync/wake-up.js';
import type { DriverHandle, Port } from './driver.js';

/** Frames that wait from one period to the next, for each channel of one direction. */
class Carry {
  frames = 0;
  readonly #kept: Float32Array[];

  constructor(
    private readonly channels: readonly Float32Array[],
    blockSize: number,
  ) {
    this.#kept = channels.map(() => new Float32Array(blockSize));
  }

  startWithSilence(frames: number): void {
    this.frames = frames;
    for (let channel = 0; channel < this.#kept.length; channel++) this.#kept[channel].fill(0);
  }

  /** Puts the waiting frames before the `given` new ones, and keeps what lies beyond the first `taken`. */
  pass(given: number, taken: number): void {
    const waiting = this.frames;
    this.frames = waiting + given - taken;
    if (waiting === 0 && this.frames === 0) return;
    for (let channel = 0; channel < this.#kept.length; channel++) {
      const samples = this.channels[channel];
      const kept = this.#kept[channel];
      samples.copyWithin(waiting, 0, given);
      for (let i = 0; i < waiting; i++) samples[i] = kept[i];
      for (let i = 0; i < this.frames; i++) kept[i] = samples[taken + i];
    }
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/**
 * Makes whole blocks of a device's periods, whatever their length. A period of whole blocks passes untouched;
 * any other is delayed by the least that is possible, which is under a block. Audio thread only.
 */
export class WholeBlocks implements Port {
  readonly inputs: readonly Float32Array[];
  readonly outputs: readonly Float32Array[];
  readonly time: Float64Array;
  readonly #input: Carry;
  readonly #output: Carry;
  #period = 0;
  #computed = 0;

  /** The device's channels must have room for a block more than its longest period. */
  constructor(
    private readonly device: Port,
    private readonly format: Pick<DriverHandle, 'blockSize' | 'sampleRate'>,
  ) {
    this.inputs = device.inputs;
    this.outputs = device.outputs;
    this.time = device.time;
    this.#input = new Carry(device.inputs, format.blockSize);
    this.#output = new Carry(device.outputs, format.blockSize);
  }

  nextPeriod(alarm?: Alarm): number {
    const { blockSize } = this.format;
    for (;;) {
      const fillsBlock = this.#input.frames + this.#period >= blockSize;
      const period = this.device.nextPeriod(fillsBlock ? alarm : undefined);
      if (period === 0) return 0;
      if (period !== this.#period) {
        this.#period = period;
        // The input never carries more than this, and the output carries the rest of it.
        this.#output.startWithSilence(blockSize - greatestCommonDivisor(period, blockSize));
        this.#input.startWithSilence(0);
      }
      const available = this.#input.frames + period;
      this.#computed = available - (available % blockSize);
      this.#input.pass(period, this.#computed);
      if (this.#computed > 0) {
        // Until V8 has optimised this method, it boxes any arithmetic on the time.
        if (this.#output.frames > 0) this.time[0] += this.#output.frames / this.format.sampleRate;
        return this.#computed;
      }
      this.finishPeriod();
    }
  }

  finishPeriod(): void {
    this.#output.pass(this.#computed, this.#period);
    this.device.finishPeriod();
  }
}
