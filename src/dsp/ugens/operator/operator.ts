/** What unary and binary operators share: how a formula becomes a unit at each rate. */
import {
  type Bool,
  type Float,
  type Input,
  type Int,
  type Outputs,
  type Random,
  type Unit,
  bool,
  f32,
  i32,
  random,
  select,
  variable,
  when,
  withRandom,
} from '../kit.js';

export type Formula = (...operands: Float[]) => Float;

type Draw = (random: Random, ...operands: Float[]) => Float;

export type Operator =
  | Formula
  /** At control rate, one that `waits` is computed only when an operand changes. */
  | { readonly scalar: Formula; readonly vector: Formula; readonly waits: boolean }
  | { readonly draw: Draw; readonly drawInBlock: Draw; readonly drawsPastEnd?: true };

/** In blocks of a multiple of 16 samples scsynth runs vector code, which treats the edges of a domain differently. */
export const inVectors = (u: Unit): boolean => u.length % 16 === 0;

export const twofold = (scalar: Formula, vector: Formula): Operator => ({ scalar, vector, waits: false });
export const dear = (scalar: Formula, vector = scalar): Operator => ({ scalar, vector, waits: true });
export const drawing = (draw: Draw, drawInBlock = draw) => ({ draw, drawInBlock });

function once(u: Unit, operator: Operator, operands: Float[]): Float {
  if ('draw' in operator) return operator.draw(random(u), ...operands);
  return ('scalar' in operator ? operator.scalar : operator)(...operands);
}

/** The stream ends when that of an operand does. scsynth's unary operators use up a value at the start. */
function streamOf(u: Unit, operator: Operator, inputs: Input[]): Outputs {
  const next = (position: Int) => {
    const operands = inputs.map((input) => input.pull(position));
    const ended = operands.reduce((any, operand) => any.or(operand.isNaN()), bool(false));

    const result = variable(f32);
    when(ended.not().or('drawsPastEnd' in operator), () => result.set(once(u, operator, operands)));
    return select(ended, NaN, result);
  };
  u.stream({ next, reset: () => inputs.forEach((input) => input.reset()) });
  return u.starting && inputs.length === 1 ? next(i32(1)) : f32(0);
}

/** A control operand of an audio-rate operator moves in a line, unless the block is a single sample. */
export const smooth = (u: Unit, operand: Float): Float => (u.blockSize > 1 ? u.ramp(operand) : operand);

export function operate(u: Unit, operator: Operator, arity: number): Outputs {
  const inputs = u.inputs.slice(0, arity);
  if (u.rate === 'demand') return streamOf(u, operator, inputs);
  if (u.rate === 'control' && 'waits' in operator && operator.waits)
    return u.memo(inputs, () => [operator.scalar(...inputs)]);
  if (u.rate !== 'audio') return once(u, operator, inputs);
  const operands = inputs.map((input) => smooth(u, input));
  if ('draw' in operator)
    return withRandom(u, (from) =>
      u.samples(() => operator[u.blockSize > 1 ? 'drawInBlock' : 'draw'](from, ...operands)),
    );
  const formula = 'scalar' in operator ? operator[inVectors(u) ? 'vector' : 'scalar'] : operator;
  return u.samples(() => formula(...operands));
}

/** Whether a control is anything but at rest on 0 in this block. There scsynth takes shortcuts, some of which show. */
export const isLive = (u: Unit, control: Input): Bool => u.ramp(control).ne(0).or(control.ne(0));

/**
 * While a control factor rests at 0, scsynth skips the product: it is silent even if the signal is not finite.
 * The result silences a sample so, in a step.
 */
export function silencer(u: Unit, factor: Input): (sample: Float) => Float {
  const audible = isLive(u, factor);
  return (sample) => {
    if (!factor.isFixed) u.steadyWhen(audible);
    return u.steady && !factor.isFixed ? sample : select(audible, sample, 0);
  };
}

/** The name of the unit's operator, in a table that is in the order of their numbers. */
export function nameOf(u: Unit, operators: Record<string, Operator>): string {
  const name = Object.keys(operators)[u.special] as string | undefined;
  if (name === undefined) throw new Error(`there is no operator number ${u.special}`);
  return name;
}

/** scsynth extends roots and powers to negative numbers by symmetry. */
export const withSignOf = (x: Float, size: Float): Float => select(x.lt(0), size.neg(), size);
