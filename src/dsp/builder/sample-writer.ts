import { target } from '../../memory/target.js';
import {
  type BoolLike,
  Float,
  type Floats,
  Int,
  bool,
  f32,
  floats,
  i32,
  variable,
  when,
} from '../../wasm/index.js';
import type { Block, Instr } from '../../wasm/ir.js';
import { currentBlock, record, recordInto } from '../../wasm/recorder.js';
import type { Rate, UnitSpec } from '../synthdef.js';
import { INDEX, type Independence, Wire, emitLoop, readWire, writeWire } from './marks.js';
import type { Recording } from './recording.js';
import { Input, type Port, Signal } from './signal.js';
import { type Outputs, listOf } from './ugen.js';

/** The signals that a step's results become. */
export type Signals<T> = T extends Float
  ? Signal
  : T extends readonly Float[]
    ? { -readonly [K in keyof T]: Signal }
    : undefined;

export interface LoopOptions {
  /** Without this promise, a step that stores to memory runs one sample at a time. */
  readonly independent?: Independence;
  /** Steps through a whole block of input even in a control-rate unit. */
  readonly audioRate?: boolean;
}

export interface Setting {
  readonly index: number;
  readonly spec: UnitSpec;
  readonly starting: boolean;
  readonly ports: readonly Port[];
  readonly recording: Recording;
}

interface Step {
  /** The block that the loop will stand in. */
  readonly around: Block;
  /** Undefined where there is just one sample, and so no loop. */
  readonly body: Block | undefined;
  readonly steady: boolean;
  /** What has been fetched for this step already. */
  readonly fetched: Map<unknown, Instr>;
}

function shaped<T extends Outputs>(like: T, signals: Signal[]): Signals<T> {
  return (like instanceof Float ? signals[0] : like && signals) as Signals<T>;
}

/** The part of a unit that knows of rates, signals and sample loops. */
export abstract class SampleWriter {
  readonly name: string;
  readonly rate: Rate;
  /** True while the synth's start is recorded, when every unit computes just its first sample. */
  readonly starting: boolean;
  /** The samples per block at this unit's rate. */
  readonly blockSize: number;
  /** How many samples this run computes: `blockSize`, or 1 at the start. */
  readonly length: number;
  /** The samples per second at this unit's rate. */
  readonly sampleRate: number;
  readonly inputs: readonly Input[];

  protected readonly recording: Recording;
  readonly #index: number;
  #step: Step | undefined;
  #conditions = new Set<Instr>();

  constructor({ index, spec, starting, ports, recording }: Setting) {
    const { blockSize, sampleRate } = target().config;
    this.name = spec.name;
    this.rate = spec.rate;
    this.starting = starting;
    this.blockSize = spec.rate === 'audio' ? blockSize : 1;
    this.length = starting ? 1 : this.blockSize;
    this.sampleRate = spec.rate === 'audio' ? sampleRate : sampleRate / blockSize;
    this.recording = recording;
    this.#index = index;
    this.inputs = ports.map(
      (port) =>
        new Input(
          () => this.#sampleOf(port.wire, port.value),
          port,
          () => this.beforeStreamCall(),
        ),
    );
  }

  protected abstract beforeStreamCall(): void;

  /** The number of the current sample within the block. */
  get index(): Int {
    return this.#step?.body ? new Int(INDEX) : i32(0);
  }

  /** Whether the step is being recorded for blocks in which every `steadyWhen` holds. */
  get steady(): boolean {
    return this.#step?.steady ?? false;
  }

  /** Asks for a second, steady recording of the next step, for blocks in which this condition holds. */
  steadyWhen(condition: BoolLike): void {
    this.#conditions.add(this.outsideStep(() => bool(condition).instr));
  }

  /** Work that a step does once per sample, however often it calls the result. */
  oncePerSample(work: () => void): () => void {
    let doneIn: Step | undefined;
    return () => {
      if (!this.#step || this.#step === doneIn) return;
      doneIn = this.#step;
      recordInto(doneIn.body ?? doneIn.around, work);
    };
  }

  /** Runs `step` for each sample of the block. What it returns becomes signals. */
  samples<const T extends Outputs>(step: () => T, options: LoopOptions = {}): Signals<T> {
    return this.#loop(step, options, []);
  }

  /** Chooses between two ways to compute the same outputs. `otherwise` gives silence by default. */
  either<const T extends Outputs>(condition: BoolLike, then: () => T, otherwise?: () => Outputs): Signals<T> {
    const holds = bool(condition);
    const looped = this.rate === 'audio' && !this.starting;
    const around = currentBlock();
    let result!: T;
    let outputs: Signal[] = [];
    const slots: ReturnType<typeof variable<Float>>[] = [];
    const takeFirst = () => {
      result = then();
      outputs = listOf(result).map((value, i, all) => {
        if (looped) return this.#owned(value, all.indexOf(value) === i);
        slots.push(recordInto(around, () => variable(f32)));
        slots[i].set(value);
        return new Signal(() => slots[i].instr, this.rate);
      });
    };
    when(holds, takeFirst, () => {
      const values = otherwise ? listOf(otherwise()) : outputs.map(() => f32(0));
      if (!looped) slots.forEach((slot, i) => slot.set(values[i]));
      else if (values.length > 0)
        this.#loop(
          () => values,
          {},
          outputs.flatMap(({ wire }) => wire ?? []),
        );
    });
    return shaped(result, outputs);
  }

  /** A signal for a kernel to fill with `length` samples: pass it `signal.samples`, and return the signal. */
  newSignal(): Signal & { readonly samples: Floats } {
    const wire = new Wire(this.#index);
    return Object.assign(this.#signal(wire), { samples: floats(new Int(wire.address)) });
  }

  /** A signal's samples in memory, for a kernel to read: at least `length` of them. */
  samplesOf(signal: Float): Floats {
    if (signal instanceof Signal && signal.wire) return floats(new Int(signal.wire.address));
    const { samples } = this.newSignal();
    this.samples(() => samples.at(this.index).set(signal), { independent: 'always' });
    return samples;
  }

  /** Inside a step, records before its loop; elsewhere, in place. */
  protected outsideStep<T>(write: () => T, block = this.#step?.around): T {
    const step = this.#step;
    this.#step = undefined;
    try {
      return block ? recordInto(block, write) : write();
    } finally {
      this.#step = step;
    }
  }

  protected get insideStep(): boolean {
    return this.#step !== undefined;
  }

  #signal(wire: Wire): Signal {
    const first = () => floats(new Int(wire.address)).at(0).instr;
    return new Signal(() => this.#sampleOf(wire, first), 'audio', wire);
  }

  #owned(value: Float, mayKeep: boolean): Signal {
    return mayKeep && value instanceof Signal && value.wire?.owner === this.#index
      ? value
      : this.samples(() => value);
  }

  #sampleOf(wire: Wire | undefined, first: () => Instr): Instr {
    const step = this.#step;
    if (!step?.body) return first();
    const known = step.fetched.get(wire ?? first);
    if (known) return known;
    const sample = wire ? recordInto(step.body, () => readWire(wire)) : this.outsideStep(first);
    step.fetched.set(wire ?? first, sample);
    return sample;
  }

  #loop<T extends Outputs>(step: () => T, options: LoopOptions, wires: Wire[]): Signals<T> {
    if (this.#step) throw new Error('sample loops do not nest');
    const around = currentBlock();
    let result!: T;
    const run = (body: Block | undefined, steady: boolean): Float[] => {
      this.#step = { around, body, steady, fetched: new Map() };
      result = step();
      const values = listOf(result).map((value) => f32(value));
      if (body) values.forEach((value, i) => writeWire((wires[i] ??= new Wire(this.#index)), value.instr));
      this.#step = undefined;
      return values;
    };
    if (this.starting || (this.rate !== 'audio' && !options.audioRate)) {
      const signals = run(undefined, false).map((value) => new Signal(value.instr, this.rate));
      this.#conditions.clear();
      return shaped(result, signals);
    }
    const variant = (steady: boolean) => record(() => run(currentBlock(), steady));
    const general = variant(false);
    const conditions = [...this.#conditions];
    const open = conditions.filter((it) => it.op !== 'const' || it.imm === 0);
    const possible = conditions.length > 0 && open.every((it) => it.op !== 'const');
    const { independent } = options;
    if (!possible) emitLoop({ general, independent: independent === 'always' ? independent : undefined });
    else if (open.length === 0) emitLoop({ general: variant(true), independent });
    else emitLoop({ general, steady: { when: open, block: variant(true) }, independent });
    this.#conditions.clear();
    return shaped(
      result,
      wires.map((wire) => this.#signal(wire)),
    );
  }
}
