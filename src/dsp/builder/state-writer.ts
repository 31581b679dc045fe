import { Synth } from '../../memory/records.js';
import {
  type Bool,
  Float,
  type FloatLike,
  type Floats,
  Int,
  type Var,
  type View,
  bool,
  f32,
  floats,
  i32,
  returnIf,
  view,
  when,
} from '../../wasm/index.js';
import { typeOf } from '../../wasm/ir.js';
import { type Assignable, handleOn } from '../../wasm/places.js';
import { append, record, recordInto } from '../../wasm/recorder.js';
import type { Shape, Struct } from '../../wasm/struct.js';
import { KINDS, type Kind, type Value } from '../../wasm/values.js';
import { text } from '../runtime/events.js';
import { allocateForSynth } from '../runtime/synth-memory.js';
import { FRAME, SYNTH, placeholder } from './marks.js';
import { SampleWriter, type Setting } from './sample-writer.js';
import { Input, Signal } from './signal.js';
import type { UnitState } from './state.js';
import { type Outputs, listOf } from './ugen.js';

/**
 * The part of a unit that lasts from block to block, from the synth's start to its end. Declarations (`state`,
 * `memory`, `allocate`, `ramp`, `memo`) are hoisted out of any branch or step, so what they are given must not
 * come from inside one.
 */
export abstract class StateWriter extends SampleWriter {
  /** The running voice, which is how kernels find its synth, node and thread. */
  readonly frame = new Int(FRAME);
  /** The address of the synth. */
  readonly synth = new Int(SYNTH);

  readonly #state: UnitState;
  readonly #ramps = new Map<Float, Float>();

  constructor(setting: Setting, state: UnitState) {
    super(setting);
    this.#state = state;
  }

  /** A variable that lasts from block to block. It starts at `initial`, or at zero. */
  state<T extends Value>(kind: Kind<T>, initial?: Assignable<T> | (() => Assignable<T>)): Var<T> {
    const variable = handleOn<T>(this.#state.variable(kind.type));
    this.onStart(() => {
      const first = kind(((typeof initial === 'function' ? initial() : initial) ?? 0) as Value) as unknown;
      if (initial !== undefined) variable.set(first as Assignable<T>);
      this.recording.undo.push(() => variable.set(first as Assignable<T>));
    });
    return variable;
  }

  /** The address of zeroed memory in the synth. */
  memory(bytes: number): Int {
    return new Int(placeholder({ kind: 'state', offset: this.#state.memory(bytes) }));
  }

  /** The addresses between which all of the unit's state lies, even what it has yet to declare. */
  get stateRange(): [start: Int, end: Int] {
    const { extent } = this.#state;
    const address = (side: keyof typeof extent) =>
      new Int(
        placeholder({
          kind: 'state',
          get offset() {
            return extent[side];
          },
        }),
      );
    return [address('start'), address('end')];
  }

  /** A zeroed record in the synth, for state that a kernel works on. */
  record<S extends Shape>(layout: Struct<S>): View<S> {
    return view(layout, this.memory(layout.bytes));
  }

  /** The address of pool memory, which is not zeroed and lasts as long as the synth. If there is none, the synth ends. */
  allocate(bytes: number | (() => FloatLike)): Int {
    return this.state(i32, () => {
      const address = allocateForSynth(
        this.frame,
        typeof bytes === 'number' ? bytes : bytes(),
        text(this.name),
      );
      returnIf(address.eq(0));
      return address;
    });
  }

  /** The address of memory that lasts until the end of this block. */
  scratch(bytes: number): Int {
    return new Int(placeholder({ kind: 'scratch', bytes }));
  }

  /** Lays values side by side in scratch memory, so that they can be indexed. */
  arrayOf(values: readonly FloatLike[]): Floats {
    const array = floats(this.scratch(4 * values.length));
    values.forEach((value, i) => array.at(i).set(value));
    return array;
  }

  /** The flag that Done and FreeSelfWhenDone watch. */
  get done(): Var<Bool> {
    return handleOn(this.#state.done());
  }

  /** Work for the synth's start only. */
  onStart(work: () => void): void {
    if (this.starting) this.outsideStep(() => this.recording.initialise(work));
  }

  /**
   * Work for when the synth is freed, if its start has come as far as this call. It runs between blocks, on the
   * audio thread. It has the unit's state and memory, but no inputs, and can send no message.
   */
  onEnd(work: () => void): void {
    const reached = handleOn<Bool>(this.#state.variable('bool'));
    this.onStart(() => {
      reached.set(true);
      view(Synth, this.synth).needsEnd.set(1);
      recordInto(this.recording.ending, () => when(reached, work));
    });
  }

  /** Gives the first sample outright. The start then runs only initial values and `onStart`. */
  startWith(first: () => Outputs | number): void {
    this.onStart(() => {
      const values = first();
      this.recording.firstSample = listOf(typeof values === 'number' ? f32(values) : values).map(
        (it) => f32(it).instr,
      );
    });
  }

  /** Computes the first sample as usual, then puts every `state` back to its initial value. */
  rewindAfterStart(): void {
    this.recording.rewinds = this.starting;
  }

  /**
   * In a step, a line from the last block's value towards this block's. Audio and fixed inputs
   * pass unchanged.
   */
  ramp(value: Float): Float {
    const exact =
      value instanceof Signal && value.rate !== 'control' && (value instanceof Input || value.wire);
    if (exact || this.rate !== 'audio') return value;
    const ramp = this.#ramps.get(value) ?? this.#hoist(() => this.#newRamp(value.get()));
    this.#ramps.set(value, ramp);
    return ramp;
  }

  /** The results of `compute`, which runs at the start and again whenever one of the inputs has changed. */
  memo<const T extends readonly (Float | Int)[]>(inputs: readonly Float[], compute: () => T): T {
    return this.#hoist(() => {
      const changing = inputs.filter((input) => !(input instanceof Input && input.isFixed));
      const slot = (like: Value) => handleOn<Float>(this.#state.variable(typeOf(like.instr)));
      let results: Value[] = [];
      const work = record(() => (results = compute().map((result) => result.get())));
      const [keys, slots] = [changing.map(slot), results.map(slot)];
      const update = () => {
        append(work);
        slots.forEach((it, i) => it.set(results[i] as Float));
        keys.forEach((it, i) => it.set(changing[i]));
      };
      if (this.starting) this.onStart(update);
      else
        when(
          keys.reduce((changed: Bool, key, i) => changed.or(key.ne(changing[i])), bool(false)),
          update,
        );
      return slots.map((it, i) =>
        results[i].constant === undefined ? it.get() : results[i],
      ) as unknown as T;
    });
  }

  #hoist<T>(write: () => T): T {
    return this.outsideStep(write, this.recording.block);
  }

  #newRamp(to: Float): Float {
    const kind = KINDS[to.isDouble ? 'f64' : 'f32'];
    const previous = this.state(kind, to);
    if (this.starting || to.constant !== undefined) return to;
    const from = previous.get();
    const slope = to.sub(from).mul(1 / this.blockSize);
    const still = from.eq(to);
    previous.set(to);
    return new Float(() => {
      if (this.insideStep) this.steadyWhen(still);
      return (this.insideStep && !this.steady ? slope.mulAdd(f32(this.index), from) : from).instr;
    });
  }
}
