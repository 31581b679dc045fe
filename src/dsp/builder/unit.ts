import { Frame, Synth } from '../../memory/records.js';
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
import { type Callee, typeOf } from '../../wasm/ir.js';
import { recordFunction } from '../../wasm/kernel.js';
import { type Assignable, handleOn } from '../../wasm/places.js';
import { append, currentBlock, record, recordInto } from '../../wasm/recorder.js';
import type { Shape, Struct } from '../../wasm/struct.js';
import { KINDS, type Kind, type Value } from '../../wasm/values.js';
import { text } from '../runtime/events.js';
import { doneAction } from '../runtime/node-actions.js';
import { allocateForSynth } from '../runtime/synth-memory.js';
import { type WholeCommand, takeCommands } from '../runtime/unit-commands.js';
import type { InputSpec, SynthDef } from '../synthdef.js';
import { forgivenUnits } from './forgiveness.js';
import { FRAME, SYNTH, placeholder } from './marks.js';
import { ANYWHERE, type Access, NOWHERE, type Reach, type Resource } from './recording.js';
import { SampleWriter, type Setting } from './sample-writer.js';
import { Input, Signal } from './signal.js';
import type { UnitState } from './state.js';
import { type Outputs, listOf } from './ugen.js';

export interface UnitSetting extends Setting {
  readonly def: SynthDef;
  readonly state: UnitState;
  readonly namedInputs: number;
  /** What the def's units share while one of the two runs is recorded. */
  readonly shared: Map<string, unknown>;
}

const SPARE_STREAM_CALLS = 4096;

/** A demand stream. `position` is what to pass on to `pull` of its own inputs. */
export interface Stream {
  next(position: Int): Float;
  reset(): void;
}

/**
 * What a UGen's function works with. The function runs twice: for the synth's start, where it computes
 * one sample, and for a block. Declarations (`state`, `memory`, `allocate`, `ramp`, `memo`) are hoisted
 * out of any branch or step, so what they are given must not come from inside one.
 */
export class Unit extends SampleWriter {
  /** The operator of an operator UGen, or the first control of a control UGen. */
  readonly special: number;
  readonly outputCount: number;
  /** The inputs after the named ones. */
  readonly rest: readonly Input[];
  readonly def: SynthDef;
  /** Its place among the def's units. */
  readonly position: number;
  /** The running voice, which is how kernels find its synth, node and thread. */
  readonly frame = new Int(FRAME);
  /** The address of the synth. */
  readonly synth = new Int(SYNTH);

  readonly #setting: UnitSetting;
  readonly #ramps = new Map<Float, Float>();
  #insideStream = false;

  constructor(setting: UnitSetting) {
    super(setting);
    this.#setting = setting;
    this.special = setting.spec.special;
    this.outputCount = setting.spec.outputs;
    this.rest = this.inputs.slice(setting.namedInputs);
    this.def = setting.def;
    this.position = setting.index;
  }

  /** A variable that lasts from block to block. It starts at `initial`, or at zero. */
  state<T extends Value>(kind: Kind<T>, initial?: Assignable<T> | (() => Assignable<T>)): Var<T> {
    const variable = handleOn<T>(this.#setting.state.variable(kind.type));
    this.onStart(() => {
      const first = kind(((typeof initial === 'function' ? initial() : initial) ?? 0) as Value) as unknown;
      if (initial !== undefined) variable.set(first as Assignable<T>);
      this.recording.undo.push(() => variable.set(first as Assignable<T>));
    });
    return variable;
  }

  /** The address of zeroed memory in the synth. */
  memory(bytes: number): Int {
    return new Int(placeholder({ kind: 'state', offset: this.#setting.state.memory(bytes) }));
  }

  /** The addresses between which all of the unit's state lies, even what it has yet to declare. */
  get stateRange(): [start: Int, end: Int] {
    const { extent } = this.#setting.state;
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

  /** Something that several units of the def use: the first to ask makes it. */
  shared<T>(key: string, make: () => T): T {
    const { shared } = this.#setting;
    if (!shared.has(key)) shared.set(key, make());
    return shared.get(key) as T;
  }

  /** Whether errors of up to 1e-6 in its output do no harm, since it feeds no threshold, frequency or the like. */
  get forgiven(): boolean {
    return this.shared('forgiven', () => forgivenUnits(this.def))[this.#setting.index];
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
    const reached = handleOn<Bool>(this.#setting.state.variable('bool'));
    this.onStart(() => {
      reached.set(true);
      view(Synth, this.synth).needsEnd.set(1);
      recordInto(this.recording.ending, () => when(reached, work));
    });
  }

  /** Answers /u_cmd, at this point of the unit's next block. */
  onCommands(handlers: Readonly<Record<string, (args: WholeCommand) => void>>): void {
    if (currentBlock() !== this.recording.block || this.insideStep || this.recording.commands.length > 0)
      throw new Error('onCommands must be called once, outside any branch or step');
    this.recording.commands = Object.keys(handlers);
    // The start records them too, for the state that they may declare.
    when(!this.starting, () => takeCommands(this.synth, this.#setting.index, Object.values(handlers)));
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
      const slot = (like: Value) => handleOn<Float>(this.#setting.state.variable(typeOf(like.instr)));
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

  /**
   * Whether scsynth puts this unit's first output in that input's memory, which shows where it writes before it
   * reads. It takes the first audio input that no later unit needs.
   */
  overwrites(input: Input): boolean {
    const { spec, index } = this.#setting;
    const later = this.def.units.slice(index + 1).flatMap((unit) => unit.inputs);
    const keyOf = (source: InputSpec) => ('unit' in source ? `${source.unit} ${source.output}` : '');
    const [keys, needed] = [spec.inputs.map(keyOf), new Set(later.map(keyOf))];
    const reused = keys.find((key, i) => this.inputs[i].isAudio && !needed.has(key));
    return this.rate === 'audio' && reused !== undefined && reused === keys[this.inputs.indexOf(input)];
  }

  /** The flag that Done and FreeSelfWhenDone watch. */
  get done(): Var<Bool> {
    return handleOn(this.#setting.state.done());
  }

  /** Declares that it may free, pause or resume nodes: by this done action, or else in any way. */
  actsOnNodes(action?: Float): void {
    this.recording.reached.push({ space: 'nodes', access: 'write', first: action, count: 1 });
  }

  doneAction(action: Float): void {
    this.actsOnNodes(action);
    when(action.ne(0), () => doneAction(this.frame, i32(action)));
  }

  /** Makes this unit a demand stream. */
  stream(stream: Stream): void {
    const callee: Callee = {
      name: `${this.name}#${this.#setting.index}${this.starting ? ' start' : ''}`,
      params: ['i32', 'i32'],
      result: 'f32',
    };
    this.#insideStream = true;
    this.recording.stream = recordFunction(callee, (_: Int, position: Int) => {
      const { streamCalls } = view(Frame, this.frame);
      returnIf(streamCalls.eq(0), f32(NaN));
      streamCalls.set(streamCalls.sub(1));
      when(position.eq(0), () => {
        stream.reset();
        returnIf(true, f32(0));
      });
      return stream.next(position);
    });
    this.#insideStream = false;
  }

  /** Lets the kernels that are called next read a demand input by a `Pull`. */
  lendStream(input: Input): void {
    const i = this.inputs.indexOf(input);
    const [{ stream }, source] = [this.#setting.ports[i], this.#setting.spec.inputs[i]];
    if (!stream || !('unit' in source)) return;
    this.recording.lentStreams.set(2 * source.unit + Number(this.starting), stream);
    // No frame is 0. The call only shows the compiler what must be at hand here.
    when(this.frame.eq(0), () => input.reset());
    this.beforeStreamCall();
  }

  /** Nested streams could take exponential time. So each request gets a number of calls, after which all streams seem ended. */
  protected beforeStreamCall(): void {
    if (!this.#insideStream)
      view(Frame, this.frame).streamCalls.set(SPARE_STREAM_CALLS + 16 * this.def.units.length);
  }

  /** Keeps this unit in order against others that use the resource: all in its def, and within `reach` elsewhere. */
  uses(resource: Resource, access: Access, reach = ANYWHERE): void {
    this.recording.use(resource, access);
    if (resource !== 'local' && reach.count > 0)
      this.recording.reached.push({ space: resource, access, ...reach });
  }

  /** Declares writes to buses, for which a parallel job keeps room. */
  writesBuses(rate: 'audio' | 'control', reach: Reach, access: 'add' | 'write'): void {
    this.uses(`${rate}Buses`, access, reach);
    this.recording.busWrites[rate] += reach.count;
  }

  /** Declares that it locks buffers, so that nothing else runs between its parts. */
  locksBuffers(access: 'read' | 'write', mayBeGlobal: boolean, reach = ANYWHERE): void {
    this.uses('buffers', access, access === 'write' && !mayBeGlobal ? NOWHERE : reach);
    this.recording.together = true;
    this.recording.writesBuffers ||= access === 'write' && mayBeGlobal;
  }

  /**
   * Declares that it touches nothing but its own state, and that this soon stands still once the inputs do, so that
   * the unit can then be skipped. If some of that state is in memory, `busy` must hold while it moves.
   */
  settles(busy?: Bool): void {
    this.recording.settles = true;
    if (!busy) return;
    const busyBlocks = this.state(i32);
    when(busy, () => busyBlocks.set(busyBlocks.add(1)));
  }

  /** Tells the planner roughly how many nanoseconds per block the unit's kernels take. */
  costs(nanoseconds: number): void {
    this.recording.extraCost += nanoseconds;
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
