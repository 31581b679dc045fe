/** A trigger is a rise from zero or below to above zero. */
import { target } from '../../memory/target.js';
import {
  type Bool,
  type Float,
  type FloatLike,
  type Int,
  type Var,
  anyLane,
  bool,
  f32,
  floats,
  i32,
  kernel,
  range,
  repeat,
  variable,
  when,
} from '../../wasm/index.js';
import type { Signals } from '../builder/sample-writer.js';
import type { Input } from '../builder/signal.js';
import type { Unit } from '../builder/unit.js';

const rises = (before: Float, now: Float) => now.gt(0).and(before.le(0));

function risesAfter(previous: Var<Float>, input: Float): Bool {
  const risen = rises(previous, input);
  previous.set(input);
  return risen;
}

/**
 * Declares a trigger input. Each call of the result tells whether the input has risen above zero since
 * the last call: call it once per sample in a step, or once per block outside.
 */
export function rising(u: Unit, input: Float, initial?: FloatLike): () => Bool {
  const previous = u.state(f32, initial);
  return () => risesAfter(previous, input);
}

/** Whether any sample of a block but the first is a trigger. */
const risesWithin = kernel('risesWithin', [i32], bool, (address) => {
  const samples = floats(address);
  const pairs = target().config.blockSize - 1;
  if (pairs < 4) {
    const each = Array.from({ length: pairs }, (_, i) => rises(samples.at(i), samples.at(i + 1)));
    return each.reduce((any, it) => any.or(it), bool(false));
  }
  const fourFrom = (i: Int) => rises(samples.vectorAt(i), samples.vectorAt(i, 1));
  const any = variable(bool, fourFrom(i32(pairs - 4)));
  range(0, pairs - 4, 4, (i) => any.set(any.or(fourFrom(i))));
  return anyLane(any);
});

/** Like `rising`, for a unit that has a quicker way through the blocks in which nothing fires. */
export class Trigger {
  readonly previous: Var<Float>;
  readonly #wholeBlock: boolean;

  constructor(
    private readonly u: Unit,
    private readonly input: Input,
    initial?: FloatLike,
  ) {
    this.previous = u.state(f32, initial);
    this.#wholeBlock = input.isAudio && u.length > 1;
  }

  /** Once per sample. */
  fires(sample: Float = this.input): Bool {
    return risesAfter(this.previous, sample);
  }

  firesInBlock(): Bool {
    const first = rises(this.previous, this.input);
    return this.#wholeBlock ? first.or(risesWithin(this.u.samplesOf(this.input).address)) : first;
  }

  /** In place of a block's calls of `fires`. */
  skipBlock(): void {
    this.previous.set(this.input.pull(this.u.length));
  }

  /** Runs `act` for each trigger of the block, with the position at which to `pull` other inputs. */
  forEach(act: (position: Int) => void): void {
    if (!this.#wholeBlock) return when(this.fires(), () => act(i32(1)));
    const check = (position: Int) => when(this.fires(this.input.pull(position)), () => act(position));
    when(
      this.firesInBlock(),
      () => repeat(this.u.length, (i) => check(i.add(1))),
      () => this.skipBlock(),
    );
  }
}

export interface TriggeredWork<T> {
  /** One sample. It calls `fires` of each trigger. */
  step(): T;
  /** Does what a block of steps would do without a trigger. */
  coast(): Float | Float[];
  /** Whether `coast` will do for this block, triggers aside. */
  mayCoast?: () => Bool;
}

/** The output of a unit that has little to do between triggers. */
export function betweenTriggers<T extends Float | Float[]>(
  u: Unit,
  triggers: readonly Trigger[],
  work: TriggeredWork<T>,
): Signals<T> {
  const stepping = () => u.samples(() => work.step());
  if (u.length === 1) return stepping();
  const quiet = triggers.reduce(
    (all, it) => all.and(it.firesInBlock().not()),
    work.mayCoast?.() ?? bool(true),
  );
  const coasting = () => {
    for (const trigger of triggers) trigger.skipBlock();
    return work.coast();
  };
  return u.either(quiet, coasting, stepping) as Signals<T>;
}
