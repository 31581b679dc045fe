import { Meter } from '../engine/core.js';
import { Clock } from '../native.js';

const SMOOTHING = 0.1;

/** Measures the share of each period that computing it takes, for /status and /metrics. Audio thread. */
export class LoadMeter {
  readonly #clock = new Clock();
  readonly #began = new Float64Array(1);
  #framesSincePeak = 0;

  constructor(
    private readonly meters: Float64Array,
    private readonly sampleRate: number,
  ) {}

  begin(): void {
    this.#clock.read();
    this.#began[0] = this.#clock.seconds[0];
  }

  end(frames: number): void {
    const { meters, sampleRate } = this;
    this.#clock.read();
    const load = (100 * (this.#clock.seconds[0] - this.#began[0]) * sampleRate) / frames;
    meters[Meter.averageLoad] += SMOOTHING * (load - meters[Meter.averageLoad]);
    meters[Meter.worstLoad] = Math.max(meters[Meter.worstLoad], load);
    meters[Meter.periods]++;
    meters[Meter.latePeriods] += load > 100 ? 1 : 0;
    this.#framesSincePeak += frames;
    // A peak is held for a second.
    if (load < meters[Meter.peakLoad] && this.#framesSincePeak < sampleRate) return;
    meters[Meter.peakLoad] = load;
    this.#framesSincePeak = 0;
  }
}
