// The signals of a random graph so far, from which each new unit draws its inputs.
import { Random } from '../../support/random.js';
import { ar, controls, kr, rateOf, trigControls, type Input, type Scope, type Signal } from '../index.js';
import { firstSampleOf } from '../harness/sources.js';

export type Rate = 'ar' | 'kr';

/** Every signal stays near -1 to 1, and only steady ones steer what jumps, so that no rounding error grows. */
export class Patch {
  readonly random: Random;
  readonly signals: Record<Rate, Signal[]>;
  /** Within -1 and 1, and the same to the bit in both servers. */
  readonly exact: Record<Rate, Signal[]>;
  readonly triggers: Record<Rate, Signal[]>;
  /** What several moves share, such as buffers and streams. */
  readonly #kept = new Map<string, Signal[]>();
  readonly #read = new Set<Signal>();

  constructor(
    seed: number,
    readonly scope: Scope,
    /** Whether its units may draw random numbers. */
    readonly seeded: boolean,
  ) {
    const both = (make: (rate: Rate) => Signal[]) => ({ ar: make('ar'), kr: make('kr') });
    this.random = new Random(seed);
    this.exact = both((rate) => [scope.sound(rate), scope.sweep(rate, -1, 1)]);
    this.exact.kr.push(controls({ knob: 0.4 }).knob);
    this.signals = both((rate) => [...this.exact[rate]]);
    this.triggers = both((rate) => [scope.trigger(rate), scope.gate(rate)]);
    this.triggers.kr.push(trigControls({ button: 1 }).button);
  }

  rate(): Rate {
    return this.random.chance(0.7) ? 'ar' : 'kr';
  }

  /** Mostly a recent signal, which makes chains; sometimes an old one, which keeps its wire alive. */
  signal(rate: Rate): Signal {
    const all = this.signals[rate];
    const signal = this.random.pick(this.random.chance(0.6) ? all.slice(-2) : all);
    this.#read.add(signal);
    return signal;
  }

  trigger(rate: Rate): Signal {
    return this.random.pick(this.triggers[rate]);
  }

  /** A constant, or a signal no faster than `rate`, between two bounds. */
  parameter(rate: Rate, low: number, high: number): Input {
    const kind = this.random.pick(['constant', 'constant', 'ir', 'kr', 'kr', rate] as const);
    if (kind === 'constant') return this.random.float(low, high);
    const source = this.random.pick(this.exact[kind === 'ir' ? this.rate() : kind]);
    return (kind === 'ir' ? firstSampleOf(source) : source).madd((high - low) / 2, (high + low) / 2);
  }

  /** Another signal of any rate up to `rate`, or a constant. */
  operand(rate: Rate): Input {
    if (this.random.chance(0.15)) return this.random.float(-1, 1);
    if (this.random.chance(0.1)) return firstSampleOf(this.signal(this.rate()));
    return this.signal(rate === 'ar' ? this.rate() : 'kr');
  }

  /** Something made earlier under this name, or now. */
  shared(name: string, make: () => Signal, novelty = 0.3): Signal {
    const made = this.#kept.get(name) ?? [];
    this.#kept.set(name, made);
    if (made.length > 0 && !this.random.chance(novelty)) return this.random.pick(made);
    const signal = make();
    made.push(signal);
    return signal;
  }

  add(signal: Signal): void {
    this.signals[rateOf(signal) as Rate].push(signal);
  }

  /** A few mixes, in which every signal that nothing has read is heard. */
  outputs(): Signal[] {
    return (['ar', 'kr'] as const).flatMap((rate) => {
      const loose = this.signals[rate].slice(2).filter((signal) => !this.#read.has(signal));
      const mixes = rate === 'ar' ? [0, 1, 2] : [0];
      return mixes.map((mix) =>
        loose
          .filter((_, i) => i % mixes.length === mix)
          .reduce((sum, signal) => sum.add(signal), this.exact[rate][0].mul(0.05)),
      );
    });
  }
}

export const at = { ar, kr };
