/** Branches and loops of generated code. A value made inside one is gone after it: carry it out in a variable. */
import { variable } from './places.js';
import { branch, emit, record } from './recorder.js';
import { type Bool, type BoolLike, type Int, type IntLike, type Value, bool, i32 } from './values.js';

export function when(condition: BoolLike, then: () => void, otherwise?: () => void): void {
  branch(bool(condition).instr, then, otherwise);
}

/** Runs the case with that index, or none. */
export function switchOn(index: Int, cases: readonly (() => void)[]): void {
  const chosen = index.get();
  const search = (low: number, high: number): void => {
    const middle = (low + high) >> 1;
    if (low === middle) cases[low]();
    else
      when(
        chosen.lt(middle),
        () => search(low, middle),
        () => search(middle, high),
      );
  };
  if (cases.length > 0) when(chosen.below(cases.length), () => search(0, cases.length));
}

/** Repeats until a `breakIf`. The caller answers for its ending. */
export function loop(body: () => void): void {
  emit('loop', { blocks: [record(body)] });
}

/** Leaves the innermost loop. */
export function breakIf(condition: BoolLike = true): void {
  emit('breakIf', { args: [bool(condition).instr] });
}

export function loopWhile(condition: () => Bool, body: () => void): void {
  loop(() => {
    breakIf(condition().not());
    body();
  });
}

/** `for (i = from; i < to; i += step)`. */
export function range(from: IntLike, to: IntLike, step: IntLike, body: (index: Int) => void): void {
  const [first, end, stride] = [i32(from), i32(to), i32(step)];
  // With the test at the bottom, V8 moves what is invariant out of the loop.
  when(first.lt(end), () => {
    const index = variable(i32, first);
    loop(() => {
      body(index.get());
      index.set(index.add(stride));
      breakIf(index.ge(end));
    });
  });
}

export function repeat(count: IntLike, body: (index: Int) => void): void {
  range(0, count, 1, body);
}

/** Leaves a kernel early. A kernel that has a result must be given one, of its exact type. */
export function returnIf(condition: BoolLike, result?: Value): void {
  when(condition, () => emit('return', { args: result ? [result.instr] : [] }));
}
