import { type Bool, Float, type IntLike, bool, f32, floats, i32, select } from '../../wasm/index.js';
import type { Callee, Instr } from '../../wasm/ir.js';
import { handleOn } from '../../wasm/places.js';
import { invoke } from '../../wasm/recorder.js';
import { Int, type Source } from '../../wasm/values.js';
import type { Rate, UnitSpec } from '../synthdef.js';
import { FRAME, type Wire } from './marks.js';
import type { UnitState } from './state.js';

/** A value that may change from sample to sample. Inside `samples` it is the current sample; outside, the first. */
export class Signal extends Float {
  constructor(
    source: Source,
    readonly rate: Rate,
    /** Set where the signal is a whole block of samples. */
    readonly wire?: Wire,
  ) {
    super(source);
  }
}

/** Marks an output that each reader fetches for itself, which costs less than keeping it. */
export class Fetched extends Float {}

/** A control plus a constant. If `fixed`, it keeps the value that it had at the synth's start. */
export interface ControlSum {
  readonly control: number;
  readonly offset: number;
  readonly fixed: boolean;
}

/** An output of a unit, or a constant, as the compiler hands it to the units that read it. */
export interface Port {
  readonly rate: Rate;
  /** Records code for its value, or for its first sample. */
  readonly value: () => Instr;
  readonly constant?: number;
  readonly sum?: ControlSum;
  readonly wire?: Wire;
  /** The function that computes a demand stream. It takes the frame, and the count given to `pull`, or 0 to reset. */
  readonly stream?: Callee;
  readonly origin?: { readonly name: string; readonly spec: UnitSpec; readonly state: UnitState };
}

export class Input extends Signal {
  constructor(
    source: Source,
    private readonly port: Port,
    private readonly beforeStreamCall: () => void,
  ) {
    super(source, port.rate, port.wire);
  }

  override get constant(): number | undefined {
    return this.port.constant;
  }

  get sum(): ControlSum | undefined {
    return this.port.sum;
  }

  get isAudio(): boolean {
    return this.rate === 'audio';
  }

  /** Whether it keeps its value for the synth's whole life. */
  get isFixed(): boolean {
    return this.rate === 'scalar';
  }

  /** The name of the UGen that it comes from. */
  get originName(): string | undefined {
    return this.port.origin?.name;
  }

  /** The unit that it comes from, as the def lists it. */
  get originSpec(): UnitSpec | undefined {
    return this.port.origin?.spec;
  }

  /** The done flag of the unit that it comes from. */
  get originDone(): Bool {
    const done = this.port.origin?.state.doneFlag;
    return done ? handleOn<Bool>(done).get() : bool(false);
  }

  /**
   * The next value of a demand stream, which is NaN at its end. Any other input gives its value at
   * `position`: the number of the sample within the block, counted from 1.
   */
  pull(position: IntLike = 1): Float {
    const { stream, wire, value } = this.port;
    if (stream) return this.#call(stream, i32(position).max(1));
    if (!wire) return new Float(value());
    const index = i32(position).sub(1);
    return f32(floats(new Int(wire.address)).at(select(index.lt(0), 0, index)));
  }

  /** Starts a demand stream again. It does nothing to any other input. */
  reset(): void {
    if (this.port.stream) this.#call(this.port.stream, i32(0));
  }

  #call(stream: Callee, position: Int): Float {
    this.beforeStreamCall();
    return new Float(invoke(stream, [FRAME, position.instr]));
  }
}
