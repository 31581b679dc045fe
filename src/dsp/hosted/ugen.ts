/** The UGen that stands for a unit of a compiled plug-in. Its code is the only generated code that calls out. */
import { Life, Node } from '../../memory/records.js';
import { internData } from '../../memory/statics.js';
import { type ViewOf, target } from '../../memory/target.js';
import {
  type Float,
  type Int,
  type IntLike,
  f32,
  floats,
  i32,
  returnIf,
  view,
  when,
} from '../../wasm/index.js';
import { type UGen, ugen } from '../builder/ugen.js';
import type { Unit } from '../builder/unit.js';
import { copyBlock } from '../runtime/blocks.js';
import { synthOf } from '../runtime/context.js';
import { controlsOf } from '../runtime/controls.js';
import { text } from '../runtime/events.js';
import type { WholeCommand } from '../runtime/unit-commands.js';
import {
  BusLoan,
  Hosted,
  Port,
  RATE_NUMBERS,
  Request,
  SERIAL_STATION,
  STATIONS,
  TEXT_BYTES,
} from './records.js';
import { MOST_LOCKED_BUFFERS, visit } from './visit.js';

/** What the host knows of a plug-in's UGen. */
export interface HostedDefinition {
  readonly name: string;
  readonly number: number;
  /** Whether it is a supernova build, which is made to run on several threads at once. */
  readonly parallel: boolean;
  /** Whether an output may share an input's memory. */
  readonly aliases: boolean;
  readonly hasDestructor: boolean;
  readonly commands: readonly string[];
  bytes(inputs: number, outputs: number, localBuffers: number): number;
}

/** A guess at the nanoseconds of one block: many are reverbs and physical models. */
const COST = { audio: 1500, other: 300 };
const MOST_BUSES = 64;

class HostedUnit {
  readonly #record: ViewOf<typeof Hosted>;
  readonly #ports: Int;
  readonly #values: Int;
  readonly #signals: Int;
  readonly #own: Int;
  readonly #localBuffers: number;
  /** For each input and then each output, its block among `#signals`; or -1 if it lies in `#values`. */
  readonly #blocks: number[];
  /** Pulling could come back to a lock that the thread holds, so such units take the one lock that allows it. */
  readonly #onDemand: boolean;

  constructor(
    private readonly u: Unit,
    private readonly definition: HostedDefinition,
  ) {
    const { inputs, outputCount, def, position } = u;
    this.#onDemand = [u, ...inputs].some(({ rate }) => rate === 'demand');
    this.#localBuffers = def.units.slice(0, position).filter(({ name }) => name === 'LocalBuf').length;
    let count = 0;
    this.#blocks = inputs.map((input) => (input.isAudio ? count++ : -1));
    // Some plug-ins owe their sound to writing an output before they read the input that it replaces.
    const shared = definition.aliases
      ? inputs.findIndex((input) => input.isAudio && u.overwrites(input))
      : -1;
    for (let i = 0; i < outputCount; i++)
      this.#blocks.push(i === 0 && shared >= 0 ? this.#blocks[shared] : count++);

    this.#record = u.record(Hosted);
    this.#ports = u.memory(this.#blocks.length * Port.bytes);
    this.#values = u.memory(4 * inputs.length);
    // With room to start on a multiple of 32 bytes, for AVX.
    this.#signals = u.memory(count * target().map.blockBytes + 16);
    this.#own = u.memory(definition.bytes(inputs.length, outputCount, this.#localBuffers));
  }

  build(): Float[] {
    const { u, definition } = this;
    this.#declare();
    if (u.starting) {
      this.#describe();
      this.#play(Request.construct, 0);
      returnIf(synthOf(u.frame).life.eq(Life.failed));
    }
    if (definition.hasDestructor) u.onEnd(() => this.#visit(Request.destroy));
    if (u.rate === 'demand') {
      const next = (position: IntLike) => (
        this.#play(Request.calculate, position),
        this.#output(0).at(0).get()
      );
      u.stream({ next, reset: () => void next(0) });
    } else if (u.rate !== 'scalar') {
      const handler = (number: number) => (command: WholeCommand) =>
        this.#visit(Request.command, number, command.message, command.messageBytes);
      if (definition.commands.length > 0)
        u.onCommands(Object.fromEntries(definition.commands.map((name, number) => [name, handler(number)])));
      if (!u.starting) this.#play(Request.calculate, u.blockSize);
    }
    const outputs = Array.from({ length: u.outputCount }, (_, i) => this.#output(i));
    return outputs.map((samples) => u.samples(() => samples.at(u.index).get()));
  }

  /** It may touch anything, so its synth keeps its place in an ordinary group. */
  #declare(): void {
    const { u } = this;
    u.actsOnNodes();
    u.locksBuffers('write', true);
    u.uses('random', 'write');
    u.uses('messages', 'write');
    for (const rate of ['audio', 'control'] as const) u.writesBuses(rate, { count: this.#busCount }, 'write');
    u.costs(u.rate === 'audio' ? COST.audio : COST.other);
  }

  /** As many as it has channels to read or to write. */
  get #busCount(): number {
    const { inputs, outputCount, rate } = this.u;
    const written = rate === 'audio' ? inputs.filter((input) => input.isAudio).length : inputs.length - 1;
    return Math.min(Math.max(1, outputCount, written), MOST_BUSES);
  }

  #samples(port: number): Int {
    const block = this.#blocks[port];
    if (block < 0) return this.#values.add(4 * port);
    return this.#signals
      .add(16)
      .and(-32)
      .add(block * target().map.blockBytes);
  }

  #output(index: number) {
    const { inputs, outputCount } = this.u;
    return floats(index < outputCount ? this.#samples(inputs.length + index) : this.#own);
  }

  #describe(): void {
    const { u, definition } = this;
    const synth = synthOf(u.frame);
    const nodeIndex = synth.node.sub(target().map.nodes).div(Node.bytes);
    const facts = {
      definition: definition.number,
      rate: RATE_NUMBERS[u.rate],
      special: u.special,
      index: u.position,
      inputs: u.inputs.length,
      outputs: u.outputCount,
      ports: this.#ports,
      values: this.#values,
      own: this.#own,
      texts: internData(target(), 'hosted texts', TEXT_BYTES, () => {}),
      localBuffers: synth.localBuffers,
      localBufferCount: this.#localBuffers,
      controls: controlsOf(u.synth).address,
      controlCount: u.def.controls.length,
      sampleOffset: synth.sampleOffset,
      station: definition.parallel && !this.#onDemand ? nodeIndex.rem(STATIONS - 1).add(1) : SERIAL_STATION,
    };
    for (const name of Object.keys(facts) as (keyof typeof facts)[]) this.#record[name].set(facts[name]);
    this.#record.subsampleOffset.set(synth.subsampleOffset);
    const sources = u.def.units[u.position].inputs;
    this.#blocks.forEach((block, i) => {
      const [port, source] = [view(Port, this.#ports.add(i * Port.bytes)), sources.at(i)];
      port.samples.set(this.#samples(i));
      port.rate.set(RATE_NUMBERS[(u.inputs.at(i) ?? u).rate]);
      port.source.set(source && 'unit' in source ? source.unit : -1);
      if (source && block >= 0) floats(this.#values).at(i).set(-1);
    });
  }

  /** The inputs are copied, because plug-ins keep their addresses, and wires move from thread to thread. */
  #play(request: number, argument: IntLike): void {
    const { u } = this;
    u.inputs.forEach((input, i) => {
      if (input.rate === 'demand') u.lendStream(input);
      else if (input.wire) copyBlock(this.#samples(i), u.samplesOf(input).address);
      else if (u.starting || !input.isFixed) floats(this.#samples(i)).at(0).set(input.pull());
    });
    if (!this.#onDemand) this.#lendBuses();
    this.#visit(request, argument);
    u.done.set(this.#record.done.ne(0));
  }

  /** By SuperCollider's custom, a unit's first input that is not audio is the number of its bus, if it has one. */
  #lendBuses(): void {
    const { u } = this;
    const first = u.inputs.find((input) => !input.isAudio);
    if (!first) return;
    const { map, config } = target();
    const count = this.#busCount;
    const bus = i32(first);
    when(
      f32(bus)
        .eq(first)
        .and(bus.below(Math.max(config.audioBuses, config.controlBuses))),
      () => {
        this.#record.loans.set(
          u.shared(`${count} bus loans`, () => u.scratch(count * (BusLoan.bytes + map.blockBytes))),
        );
        this.#record.firstBus.set(bus);
        this.#record.busCount.set(count);
      },
    );
  }

  #visit(request: number, argument: IntLike = 0, message: IntLike = 0, messageBytes: IntLike = 0): void {
    const { u } = this;
    const held = this.#onDemand || request === Request.destroy ? 0 : u.scratch(4 * MOST_LOCKED_BUFFERS);
    visit(u.frame, this.#record.address, text(u.name), held, request, argument, message, messageBytes);
  }
}

export const hostedUGen = (definition: HostedDefinition): UGen =>
  ugen(definition.name, { rates: 'ar kr ir dr', inputs: [] }, (u) => new HostedUnit(u, definition).build());
