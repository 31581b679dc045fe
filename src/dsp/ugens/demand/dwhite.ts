/** Dwhite, Diwhite, Dbrown and Dibrown: random numbers and random walks, real or whole. */
import {
  type Float,
  type Int,
  type Random,
  f32,
  f64,
  fold,
  foldInt,
  i32,
  random,
  truncated,
  ugen,
  when,
} from '../kit.js';
import { Length, roundedInt, parameter, stream } from './stream.js';

const RANGE = { rates: 'dr', inputs: ['length', 'lo', 'hi'] } as const;

export const Dwhite = ugen('Dwhite', RANGE, (u, inputs) => {
  const length = new Length(u, inputs.length);
  const [low, span] = [u.state(f32), u.state(f32)];
  const next = (position: Int) => {
    length.take(position);
    const [lo, hi] = [inputs.lo.pull(position), inputs.hi.pull(position)];
    when(lo.isNaN().not(), () => low.set(lo));
    when(hi.isNaN().not(), () => span.set(hi.sub(lo)));
    return random(u).unipolar().mul(span).add(low);
  };
  stream(u, next, () => length.reset());
});

export const Diwhite = ugen('Diwhite', RANGE, (u, inputs) => {
  const length = new Length(u, inputs.length);
  const [low, count] = [u.state(i32), u.state(i32)];
  const next = (position: Int) => {
    // scsynth pulls each bound twice: first only to see whether it has ended.
    const [lo, hi] = [inputs.lo.pull(position), inputs.hi.pull(position)];
    when(lo.isNaN().not(), () => low.set(roundedInt(inputs.lo.pull(position))));
    when(hi.isNaN().not(), () => count.set(roundedInt(inputs.hi.pull(position)).sub(low).add(1)));
    length.take(position);
    return f32(random(u).below(count).add(low));
  };
  stream(u, next, () => length.reset());
});

interface Walk<T> {
  of(parameter: Float): T;
  first(random: Random, lo: T, hi: T): T;
  next(random: Random, value: T, lo: T, hi: T, step: T): T;
}

const walk = <T extends Float | Int>(name: string, way: Walk<T>) =>
  ugen(name, { rates: 'dr', inputs: ['length', 'lo', 'hi', 'step'] }, (u, inputs) => {
    const length = new Length(u, inputs.length);
    const parameters = [inputs.lo, inputs.hi, inputs.step].map((input) => parameter(u, input));
    // A double holds either kind of value exactly.
    const value = u.state(f64);
    const next = (position: Int) => {
      const [lo, hi, step] = parameters.map((at) => way.of(at(position)));
      length.take(position, () => value.set(way.first(random(u), lo, hi)));
      const current = value.get();
      value.set(way.next(random(u), way.of(current), lo, hi, step));
      return f32(current);
    };
    stream(u, next, () => length.reset());
  });

export const Dbrown = walk<Float>('Dbrown', {
  of: f32,
  first: (random, lo, hi) => random.unipolar().mul(hi.sub(lo)).add(lo),
  next: (random, value, lo, hi, step) => fold(value.add(random.bipolar().mul(step)), lo, hi),
});

export const Dibrown = walk<Int>('Dibrown', {
  of: truncated,
  first: (random, lo, hi) => random.below(hi.sub(lo).add(1)).add(lo),
  next: (random, value, lo, hi, step) =>
    foldInt(value.add(random.below(step.shl(1).add(1))).sub(step), lo, hi),
});
