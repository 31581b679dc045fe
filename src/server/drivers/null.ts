/** The driver with no device: inputs are silent, outputs go nowhere, and a clock sets the pace. */
import { Clock } from '../native.js';
import { type Driver, type DriverHandle, type DriverRequest, type Port, choosePeriod } from './driver.js';

const DEFAULT_SAMPLE_RATE = 48000;
const DEFAULT_PERIOD = 256;
/** Further behind than this, as after the machine slept, the lost time is skipped rather than made up. */
const MOST_LAG_SECONDS = 0.25;

const State = { opened: 0, started: 1, closed: 2 } as const;
/** The shared word that follows the `State`. */
const XRUNS = 1;

export function openNull(request: DriverRequest): Driver {
  const { inputs, outputs, blockSize } = request;
  const sampleRate = request.sampleRate || DEFAULT_SAMPLE_RATE;
  const period = choosePeriod(request, DEFAULT_PERIOD);
  const shared = new SharedArrayBuffer(8);
  const state = new Int32Array(shared);
  const enter = (next: number): void => {
    Atomics.store(state, 0, next);
    Atomics.notify(state, 0);
  };
  return {
    name: 'null',
    sampleRate,
    period,
    priority: 0,
    handle: { name: 'null', inputs, outputs, blockSize, sampleRate, period, shared },
    start: () => enter(State.started),
    xruns: () => Atomics.load(state, XRUNS),
    close: async () => enter(State.closed),
  };
}

export class NullPort implements Port {
  readonly inputs: Float32Array[];
  readonly outputs: Float32Array[];
  readonly time = new Float64Array(1);
  readonly #state: Int32Array;
  readonly #clock = new Clock();
  /** When the next period begins, by the steady clock. */
  readonly #due = Float64Array.of(-Infinity);
  /** It starts so, since the first period cannot be late. */
  #isBehind = true;

  constructor(private readonly handle: DriverHandle) {
    const channels = (length: number) => Array.from({ length }, () => new Float32Array(handle.period));
    this.inputs = channels(handle.inputs);
    this.outputs = channels(handle.outputs);
    this.#state = new Int32Array(handle.shared);
  }

  nextPeriod(): number {
    const now = this.#clock.seconds;
    const due = this.#due;
    Atomics.wait(this.#state, 0, State.opened);
    this.#clock.read();
    // A device with one period in reserve would have run dry. Catching up is part of the same xrun.
    const isBehind = now[0] - due[0] > this.handle.period / this.handle.sampleRate;
    if (isBehind && !this.#isBehind) Atomics.add(this.#state, XRUNS, 1);
    this.#isBehind = isBehind;
    if (now[0] - due[0] > MOST_LAG_SECONDS) due[0] = now[0];
    // Whole milliseconds, because a fraction would be boxed.
    const milliseconds = Math.ceil((due[0] - now[0]) * 1000) | 0;
    if (milliseconds > 0) Atomics.wait(this.#state, 0, State.started, milliseconds);
    if (Atomics.load(this.#state, 0) === State.closed) return 0;
    this.time[0] = now[1] + (due[0] - now[0]);
    due[0] += this.handle.period / this.handle.sampleRate;
    return this.handle.period;
  }

  finishPeriod(): void {}
}
