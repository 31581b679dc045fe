/** Runs the UGens' functions over a def, and collects the code that they record. */
import { LIMITS, beyond } from '../../limits.js';
import { Synth } from '../../memory/records.js';
import { Float, Int, f32, floats } from '../../wasm/index.js';
import { type Block, type Instr, type Variable, constant, newStamp, withoutDeadCode } from '../../wasm/ir.js';
import { assign, read } from '../../wasm/recorder.js';
import { Recording } from '../builder/recording.js';
import { Fetched, type Port, Signal } from '../builder/signal.js';
import { SynthLayout, UnitState } from '../builder/state.js';
import { type UGen, listOf } from '../builder/ugen.js';
import { Unit } from '../builder/unit.js';
import { type InputSpec, type SynthDef, SynthDefError, type UnitSpec } from '../synthdef.js';
import { controlSumOf } from './footprint.js';

export interface TracedUnit {
  readonly index: number;
  readonly recording: Recording;
  readonly block: Block;
}

export interface Trace {
  /** What the units do when the synth starts. */
  readonly start: readonly TracedUnit[];
  /** What they do in each block. Scalar-rate units have no part in it. */
  readonly run: readonly TracedUnit[];
  readonly layout: SynthLayout;
}

const constantPort = (rate: Port['rate'], value: Instr): Port => ({
  rate,
  value: () => value,
  constant: value.imm,
});

class Tracer {
  readonly layout: SynthLayout;
  readonly #states: UnitState[];
  /** The outputs of scalar-rate units, as later blocks see them. */
  readonly #fixed = new Map<number, Port[]>();
  readonly #streamDepths = new Map<number, number>();

  constructor(
    private readonly def: SynthDef,
    private readonly ugens: ReadonlyMap<string, UGen>,
  ) {
    this.layout = new SynthLayout(Synth.bytes + 4 * def.controls.length);
    this.#states = def.units.map(() => new UnitState(this.layout));
  }

  pass(starting: boolean): TracedUnit[] {
    const outputs: Port[][] = [];
    const recordings: Recording[] = [];
    const shared = new Map<string, unknown>();
    const traced = this.def.units.flatMap((spec, index) => {
      const fixed = this.#fixed.get(index);
      if (fixed) return (outputs.push(fixed), []);
      const recording = (recordings[index] = new Recording());
      const portFor = (input: InputSpec) => {
        if ('constant' in input) return constantPort('scalar', constant('f32', input.constant));
        const port = outputs[input.unit][input.output];
        if (port.stream) this.#pulls(index, recording, input.unit, recordings[input.unit]);
        return port;
      };
      try {
        outputs.push(this.#unit(spec, index, spec.inputs.map(portFor), recording, starting, shared));
      } catch (cause) {
        const reason = cause instanceof Error ? cause.message : String(cause);
        const subject = `SynthDef ${JSON.stringify(this.def.name)}: unit ${index} (${JSON.stringify(spec.name)})`;
        throw new SynthDefError(`${subject}: ${reason}`, { cause });
      }
      return [{ index, recording }];
    });
    // Backwards, so that each unit knows which of its values a later one needs.
    const kept = newStamp();
    return traced
      .reverse()
      .map(({ index, recording }) => {
        const { stream } = recording;
        if (stream) recording.stream = { ...stream, body: withoutDeadCode(stream.body, kept) };
        return { index, recording, block: withoutDeadCode(recording.finish(), kept) };
      })
      .reverse();
  }

  /** Whoever pulls a stream does, at that moment, whatever the stream does. */
  #pulls(index: number, recording: Recording, source: number, stream: Recording): void {
    for (const [resource, access] of stream.uses) recording.use(resource, access);
    const depth = Math.max(this.#streamDepths.get(index) ?? 0, (this.#streamDepths.get(source) ?? 0) + 1);
    if (depth > LIMITS.streamDepth.most) throw new Error(beyond(LIMITS.streamDepth));
    if (this.def.units[index].rate === 'demand') this.#streamDepths.set(index, depth);
  }

  #unit(
    spec: UnitSpec,
    index: number,
    ports: Port[],
    recording: Recording,
    starting: boolean,
    shared: Map<string, unknown>,
  ): Port[] {
    const ugen = this.ugens.get(spec.name);
    if (!ugen) throw new Error('no such UGen is installed');
    const { inputs: names, defaults, rates } = ugen.declaration;
    if (spec.rate === 'demand' && !rates.includes('dr')) throw new Error('it cannot run at demand rate');
    if (spec.rate !== 'demand' && rates === 'dr') throw new Error('it runs at demand rate only');
    for (const name of names.slice(ports.length)) {
      const value = defaults?.[name];
      if (value === undefined) throw new Error(`it has ${spec.inputs.length} inputs and lacks "${name}"`);
      ports.push(constantPort('scalar', constant('f32', value)));
    }
    const state = this.#states[index];
    const u = new Unit({
      def: this.def,
      index,
      spec,
      starting,
      ports,
      recording,
      state,
      shared,
      namedInputs: names.length,
    });
    const origin = { name: spec.name, spec, state };
    return recording.hoist(() => {
      const results = listOf(ugen.build(u, Object.fromEntries(names.map((name, i) => [name, u.inputs[i]]))));
      const { firstSample, stream } = recording;
      const outputs = Array.from({ length: spec.outputs }, (_, i): Port => {
        const first = firstSample?.at(Math.min(i, firstSample.length - 1));
        const port = this.#port(u, first ? new Float(first) : (results.at(i) ?? f32(0)));
        const { rate, value, wire } = port;
        const sum = controlSumOf(spec, ports, i);
        const known = spec.rate === 'scalar' ? port.constant : undefined;
        return { rate, value, wire, origin, stream, sum, constant: known };
      });
      state.rewind();
      if (spec.rate === 'scalar')
        this.#fixed.set(
          index,
          outputs.map((port) => this.#remember(port)),
        );
      return outputs;
    });
  }

  #port(u: Unit, result: Float): Port {
    const { rate } = u;
    if (rate === 'audio' && !u.starting) {
      const { wire } = result instanceof Signal && result.wire ? result : u.samples(() => result);
      if (wire) return { rate, wire, value: () => floats(new Int(wire.address)).at(0).instr };
    }
    if (result instanceof Fetched && !u.starting) return { rate, value: () => result.instr };
    const value = f32(result).instr;
    return value.op === 'const' ? constantPort(rate, value) : { rate, value: () => value };
  }

  #remember(port: Port): Port {
    if (port.constant !== undefined) return port;
    const variable: Variable = this.layout.variable('f32');
    assign(variable, port.value());
    return { ...port, value: () => read(variable) };
  }
}

export function trace(def: SynthDef, ugens: ReadonlyMap<string, UGen>): Trace {
  const tracer = new Tracer(def, ugens);
  return { start: tracer.pass(true), run: tracer.pass(false), layout: tracer.layout };
}
