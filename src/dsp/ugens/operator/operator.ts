/** What unary and binary operators share: how a formula becomes a unit at each rate. */
import {
  type Float,
  type Outputs,
  type Random,
  type Unit,
  bool,
  random,
  select,
  withRandom,
} from '../kit.js';

export type Formula = (...operands: Float[]) => Float;

export type Operator =
  | Formula
  /** At control rate, one that `waits` is computed only when an operand changes. */
  | { readonly scalar: Formula; readonly vector: Formula; readonly waits: boolean }
  | { readonly draw: (random: Random, ...operands: Float[]) => Float };

/** In blocks of a multiple of 16 samples scsynth runs vector code, which treats the edges of a domain differently. */
export const inVectors = (u: Unit): boolean => u.length % 16 === 0;

export const twofold = (scalar: Formula, vector: Formula): Operator => ({ scalar, vector, waits: false });
export const dear = (scalar: Formula, vector = scalar): Operator => ({ scalar, vector, waits: true });
export const drawing = (draw: (random: Random, ...operands: Float[]) => Float): Operator => ({ draw });

function once(u: Unit, operator: Operator, operands: Float[]): Float {
  if ('draw' in operator) return operator.draw(random(u), ...operands);
  return ('scalar' in operator ? operator.scalar : operator)(...operands);
}

/** The stream ends when that of an operand does. */
function streamOf(u: Unit, operator: Operator, arity: number): void {
  const inputs = u.inputs.slice(0, arity);
  u.stream({
    next(position) {
      const operands = inputs.map((input) => input.pull(position));
      const ended = operands.reduce((any, operand) => any.or(operand.isNaN()), bool(false));
      return select(ended, NaN, once(u, operator, operands));
    },
    reset: () => inputs.forEach((input) => input.reset()),
  });
}

/** A control operand of an audio-rate operator moves in a line, unless the block is a single sample. */
export const smooth = (u: Unit, operand: Float): Float => (u.blockSize > 1 ? u.ramp(operand) : operand);

export function operate(u: Unit, operator: Operator, arity: number): Outputs {
  if (u.rate === 'demand') return streamOf(u, operator, arity);
  const inputs = u.inputs.slice(0, arity);
  if (u.rate === 'control' && 'waits' in operator && operator.waits)
    return u.memo(inputs, () => [operator.scalar(...inputs)]);
  if (u.rate !== 'audio') return once(u, operator, inputs);
  const operands = inputs.map((input) => smooth(u, input));
  if ('draw' in operator) return withRandom(u, (from) => u.samples(() => operator.draw(from, ...operands)));
  const formula = 'scalar' in operator ? operator[inVectors(u) ? 'vector' : 'scalar'] : operator;
  return u.samples(() => formula(...operands));
}

/** The name of the unit's operator, in a table that is in the order of their numbers. */
export function nameOf(u: Unit, operators: Record<string, Operator>): string {
  const name = Object.keys(operators)[u.special] as string | undefined;
  if (name === undefined) throw new Error(`there is no operator number ${u.special}`);
  return name;
}

/** scsynth extends roots and powers to negative numbers by symmetry. */
export const withSignOf = (x: Float, size: Float): Float => select(x.lt(0), size.neg(), size);
