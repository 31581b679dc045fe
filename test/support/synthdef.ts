// Builds SynthDef files without sclang. Units are written in the order made, with nothing optimised away:
//
//   synthDef('beep', () => {
//     const { freq } = controls({ freq: 440 });
//     ar('Out', 0, ar('SinOsc', freq, 0).mul(0.1));
//   });
import { BINARY_OPERATORS, UNARY_OPERATORS, type BinaryOperator, type UnaryOperator } from './operators.js';
import { float32, int32 } from './score.js';

export { BINARY_OPERATORS, UNARY_OPERATORS };

/** A rate's position is its number in the file. */
const RATES = ['ir', 'kr', 'ar', 'dr'] as const;
export type Rate = (typeof RATES)[number];

/** One output of a unit. Every operator is a method: `a.mul(b).tanh()`. */
export type Signal = { rate: Rate; unit: number; output: number; madd(mul: Input, add: Input): Signal } & {
  [Name in UnaryOperator]: () => Signal;
} & { [Name in BinaryOperator]: (right: Input) => Signal };
export type Input = Signal | number;
/** Inputs in the server's order. Arrays are spliced in: there is no multichannel expansion. */
export type Inputs = (Input | Input[])[];

interface Unit {
  name: string;
  rate: Rate;
  outputs: number;
  special: number;
  inputs: Input[];
}

interface Graph {
  units: Unit[];
  parameters: number[];
  parameterIndices: Map<string, number>;
  maxLocalBufs?: Signal;
}

const WITHOUT_OUTPUTS = [
  'Out',
  'ReplaceOut',
  'OffsetOut',
  'XOut',
  'LocalOut',
  'SendTrig',
  'SendReply',
  'SendPeakRMS',
];

let building: Graph | undefined;

function graph(): Graph {
  if (!building) throw new Error('units can be made only inside synthDef()');
  return building;
}

const signalMethods = {
  madd(this: Signal, mul: Input, add: Input) {
    return ugen(fastest(this, mul, add), 'MulAdd', this, mul, add);
  },
};
for (const name of UNARY_OPERATORS) {
  signalMethods[name] = function (this: Signal) {
    return unary(name, this);
  };
}
for (const name of BINARY_OPERATORS) {
  signalMethods[name] = function (this: Signal, right: Input) {
    return binary(name, this, right);
  };
}

/** Any unit at all. Returns its outputs. */
export function unit(
  spec: { name: string; rate: Rate; outputs?: number; special?: number },
  ...nested: Inputs
): Signal[] {
  const { name, rate, outputs = WITHOUT_OUTPUTS.includes(name) ? 0 : 1, special = 0 } = spec;
  const inputs = nested.flat();
  const bad = inputs.findIndex((input) => typeof input !== 'number' && input?.unit === undefined);
  if (bad >= 0) throw new Error(`input ${bad} of ${name} is neither a number nor a signal`);
  const index = graph().units.push({ name, rate, outputs, special, inputs }) - 1;
  return Array.from({ length: outputs }, (_, output) =>
    Object.assign(Object.create(signalMethods), { rate, unit: index, output }),
  );
}

/** A unit with one output, or with none if it is Out or the like. */
export const ugen = (rate: Rate, name: string, ...inputs: Inputs): Signal =>
  unit({ name, rate }, ...inputs)[0];

/** `ar('SinOsc', 440, 0)` is one signal, and `ar.multi(2, 'Pan2', input, 0, 1)` an array of two. */
function atRate(rate: Rate) {
  return Object.assign((name: string, ...inputs: Inputs) => ugen(rate, name, ...inputs), {
    multi: (outputs: number, name: string, ...inputs: Inputs) => unit({ name, rate, outputs }, ...inputs),
  });
}
export const [ir, kr, ar, dr] = RATES.map(atRate);

export const rateOf = (input: Input): Rate => (typeof input === 'number' ? 'ir' : input.rate);

/** The rate of an operator on these inputs. As in sclang, demand rate wins. */
const fastest = (...inputs: Input[]) =>
  RATES[Math.max(...inputs.map((input) => RATES.indexOf(rateOf(input))))];

export function unary(name: UnaryOperator, input: Input, rate = fastest(input)): Signal {
  return unit({ name: 'UnaryOpUGen', rate, special: UNARY_OPERATORS.indexOf(name) }, input)[0];
}

export function binary(name: BinaryOperator, left: Input, right: Input, rate = fastest(left, right)): Signal {
  return unit({ name: 'BinaryOpUGen', rate, special: BINARY_OPERATORS.indexOf(name) }, left, right)[0];
}

type Defaults = Record<string, number | number[]>;
type Controls<T> = { [Name in keyof T]: T[Name] extends number ? Signal : Signal[] };

function controlUnit<T extends Defaults>(
  name: string,
  rate: Rate,
  defaults: T,
  lags: number[] = [],
): Controls<T> {
  const { parameters, parameterIndices } = graph();
  const outputs = Object.values(defaults).flat().length;
  const signals = unit({ name, rate, outputs, special: parameters.length }, lags);
  const entries = Object.entries(defaults).map(([key, value]) => {
    parameterIndices.set(key, parameters.length);
    parameters.push(...[value].flat());
    return [key, Array.isArray(value) ? signals.splice(0, value.length) : signals.shift()];
  });
  return Object.fromEntries(entries);
}

export const controls = <T extends Defaults>(defaults: T, rate: 'kr' | 'ir' = 'kr') =>
  controlUnit('Control', rate, defaults);
export const trigControls = <T extends Defaults>(defaults: T) => controlUnit('TrigControl', 'kr', defaults);
export const audioControls = <T extends Defaults>(defaults: T) => controlUnit('AudioControl', 'ar', defaults);

/** `lag` is in seconds: one for all, or one for each value. */
export function lagControls<T extends Defaults>(defaults: T, lag: number | number[]): Controls<T> {
  const values = Object.values(defaults).flat();
  return controlUnit('LagControl', 'kr', defaults, Array.isArray(lag) ? lag : values.map(() => lag));
}

/** A LocalBuf, counted in the def's one MaxLocalBufs. */
export function localBuf(frames: Input, channels: Input = 1): Signal {
  const max = (graph().maxLocalBufs ??= ir('MaxLocalBufs', 0));
  (graph().units[max.unit].inputs[0] as number)++;
  return ir('LocalBuf', channels, frames, max);
}

const SHAPES = { step: 0, lin: 1, exp: 2, sin: 3, wel: 4, sqr: 6, cub: 7, hold: 8 };
const CURVATURE_SHAPE = 5;
const NO_NODE = -99;
export type Curve = keyof typeof SHAPES | Input;

/** sclang's `Env(...).asArray`: what follows gate, levelScale, levelBias, timeScale and doneAction in EnvGen. */
export function env(
  levels: Input[],
  times: Input[],
  curves: Curve | Curve[] = 'lin',
  releaseNode = NO_NODE,
  loopNode = NO_NODE,
): Input[] {
  const curveList = [curves].flat();
  const segments = levels.slice(1).flatMap((level, i) => {
    const curve = curveList[i % curveList.length];
    const shape = typeof curve === 'string' ? [SHAPES[curve], 0] : [CURVATURE_SHAPE, curve];
    return [level, times[i % times.length], ...shape];
  });
  return [levels[0], levels.length - 1, releaseNode, loopNode, ...segments];
}

export interface DefOptions {
  version?: 1 | 2;
  /** Other defaults by variant; a variant `low` of the def `beep` is played as `beep.low`. */
  variants?: Record<string, Defaults>;
}

/** The bytes of a file that holds one def, whose units `build` makes. */
export function synthDef(name: string, build: () => unknown, options: DefOptions = {}): Buffer {
  const outer = building;
  building = { units: [], parameters: [], parameterIndices: new Map() };
  try {
    build();
    return encode(name, building, options);
  } finally {
    building = outer;
  }
}

const int16 = (value: number) => int32(value).subarray(2);
const pascalString = (text: string) => Buffer.concat([Buffer.of(Buffer.byteLength(text)), Buffer.from(text)]);

function encode(name: string, { units, parameters, parameterIndices }: Graph, options: DefOptions): Buffer {
  const { version = 2, variants = {} } = options;
  const int = version === 1 ? int16 : int32;
  const constants: number[] = [];
  const source = (input: Input) => {
    if (typeof input !== 'number') return [int(input.unit), int(input.output)];
    const known = constants.findIndex((constant) => Object.is(constant, input));
    return [int(-1), int(known >= 0 ? known : constants.push(input) - 1)];
  };
  const unitBytes = units.flatMap(({ name, rate, inputs, outputs, special }) => [
    ...[pascalString(name), Buffer.of(RATES.indexOf(rate)), int(inputs.length), int(outputs), int16(special)],
    ...inputs.flatMap(source),
    Buffer.alloc(outputs, RATES.indexOf(rate)),
  ]);
  const variantBytes = Object.entries(variants).flatMap(([variant, changes]) => {
    const values = [...parameters];
    for (const [key, value] of Object.entries(changes)) {
      const index = parameterIndices.get(key);
      if (index === undefined) throw new Error(`variant ${variant} sets ${key}, which is not a control`);
      [value].flat().forEach((element, i) => (values[index + i] = element));
    }
    return [pascalString(`${name}.${variant}`), ...values.map(float32)];
  });
  return Buffer.concat([
    ...[Buffer.from('SCgf'), int32(version), int16(1), pascalString(name)],
    ...[int(constants.length), ...constants.map(float32)],
    ...[int(parameters.length), ...parameters.map(float32)],
    int(parameterIndices.size),
    ...[...parameterIndices].flatMap(([key, index]) => [pascalString(key), int(index)]),
    ...[int(units.length), ...unitBytes],
    ...[int16(Object.keys(variants).length), ...variantBytes],
  ]);
}
