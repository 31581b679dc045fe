import { Frame } from '../../memory/records.js';
import { type Bool, Float, Int, f32, i32, returnIf, view, when } from '../../wasm/index.js';
import type { Callee } from '../../wasm/ir.js';
import { recordFunction } from '../../wasm/kernel.js';
import { currentBlock } from '../../wasm/recorder.js';
import { doneAction } from '../runtime/node-actions.js';
import { type WholeCommand, takeCommands } from '../runtime/unit-commands.js';
import type { InputSpec, SynthDef } from '../synthdef.js';
import { forgivenUnits } from './forgiveness.js';
import { ANYWHERE, type Access, NOWHERE, type Reach, type Resource } from './recording.js';
import type { Setting } from './sample-writer.js';
import { Input } from './signal.js';
import { StateWriter } from './state-writer.js';
import type { UnitState } from './state.js';

interface UnitSetting extends Setting {
  readonly def: SynthDef;
  readonly state: UnitState;
  readonly namedInputs: number;
  /** What the def's units share while one of the two runs is recorded. */
  readonly shared: Map<string, unknown>;
}

const SPARE_STREAM_CALLS = 4096;

/** A demand stream. `position` is what to pass on to `pull` of its own inputs. */
interface Stream {
  next(position: Int): Float;
  reset(): void;
}

/**
 * What a UGen's function works with. The function runs twice: for the synth's start, where it computes
 * one sample, and for a block. This part knows of the def and of all that the unit touches beyond its synth.
 */
export class Unit extends StateWriter {
  /** The operator of an operator UGen, or the first control of a control UGen. */
  readonly special: number;
  readonly outputCount: number;
  /** The inputs after the named ones. */
  readonly rest: readonly Input[];
  readonly def: SynthDef;
  /** Its place among the def's units. */
  readonly position: number;

  readonly #setting: UnitSetting;
  #insideStream = false;

  constructor(setting: UnitSetting) {
    super(setting, setting.state);
    this.#setting = setting;
    this.special = setting.spec.special;
    this.outputCount = setting.spec.outputs;
    this.rest = this.inputs.slice(setting.namedInputs);
    this.def = setting.def;
    this.position = setting.index;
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

  /** Answers /u_cmd, at this point of the unit's next block. */
  onCommands(handlers: Readonly<Record<string, (args: WholeCommand) => void>>): void {
    if (currentBlock() !== this.recording.block || this.insideStep || this.recording.commands.length > 0)
      throw new Error('onCommands must be called once, outside any branch or step');
    this.recording.commands = Object.keys(handlers);
    // The start records them too, for the state that they may declare.
    when(!this.starting, () => takeCommands(this.synth, this.#setting.index, Object.values(handlers)));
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
}
