/** The grains that a unit is playing. Each is rendered over a whole block before the next. */
import { target } from '../../../memory/target.js';
import {
  type Bool,
  type Float,
  type FloatLike,
  type Floats,
  type Input,
  type Int,
  type IntLike,
  type Unit,
  type Var,
  Trigger,
  f64,
  findBuffer,
  floats,
  i32,
  procedure,
  repeat,
  select,
  view,
  warnOnce,
  when,
} from '../kit.js';
import { Grain, type GrainView, NO_GAIT, beginGrain, outputFloats, panGrain } from './grain.js';
import type { GrainKind } from './kind.js';
import { byFours } from './stretch.js';

const silence = procedure('silenceGrainOutputs', [i32, i32], (sums, outputCount) =>
  repeat(outputCount, (index) => {
    const output = floats(sums).from(index.mul(outputFloats()));
    byFours(i32(target().config.blockSize), (at) => at(output).set(0));
  }),
);

/** The sums of a unit's grains in this block. They start at zero. */
export function grainOutputs(u: Unit): { channel(index: number): Floats; signals(): Float[] } {
  if (u.outputCount === 0) throw new Error('it has no outputs');
  const sums = floats(u.memory(4 * outputFloats() * u.outputCount));
  const channel = (index: number) => sums.from(index * outputFloats());
  silence(sums.address, u.outputCount);
  const signals = () =>
    u.samples(() => Array.from({ length: u.outputCount }, (_, index) => channel(index).at(u.index).get()));
  return { channel, signals };
}

/** A grain that is about to start. */
class NewGrain {
  /** The address of its sound's fields. */
  readonly fields: Int;

  constructor(
    private readonly grain: GrainView,
    private readonly outputCount: number,
  ) {
    this.fields = grain.address.add(Grain.bytes);
  }

  lasts(samples: Float, window: FloatLike): Float {
    beginGrain(this.grain.address, samples, window);
    return this.grain.length;
  }

  pan(position: FloatLike, amp: FloatLike = 1): void {
    panGrain(this.grain.address, this.outputCount, position, amp);
  }
}

export interface PoolSetting {
  readonly kind: GrainKind;
  /** As in scsynth, one fewer than this may sound at once. */
  readonly size: FloatLike;
  readonly outputs: Floats;
  readonly outputCount: number;
  readonly input?: Floats;
}

/** For the units that have no input for it. */
export const FIXED_POOL_SIZE = 64;

const TYPICAL_NANOSECONDS_PER_SAMPLE = 8;

/** Making one plays the grains that are under way. */
export class GrainPool {
  readonly #end: Var<Int>;
  readonly #limit: Int;

  constructor(
    private readonly u: Unit,
    private readonly setting: PoolSetting,
  ) {
    const room = u.state(i32, () => i32(setting.size).max(1).sub(1));
    const first = u.allocate(() => f64(room).mul(setting.kind.bytes));
    this.#end = u.state(i32, () => first);
    this.#limit = first.add(room.mul(setting.kind.bytes));
    u.uses('buffers', 'read');
    u.costs(TYPICAL_NANOSECONDS_PER_SAMPLE * u.blockSize);
    this.#playFrom(first, 0);
  }

  get isFull(): Bool {
    return this.#end.eq(this.#limit);
  }

  /** Starts a grain at a position in the block, counted from 1. The pool must not be full. */
  start(position: Int, describe: (grain: NewGrain) => void): void {
    const address = this.#end.get();
    const [grain, { kind, outputCount }] = [view(Grain, address), this.setting];
    describe(new NewGrain(grain, outputCount));
    grain.gait.set(select(grain.window.lt(0), kind.gaitOf(address.add(Grain.bytes)), NO_GAIT));
    this.#end.set(address.add(kind.bytes));
    this.#playFrom(address, position.sub(1));
  }

  #playFrom(first: Int, offset: IntLike): void {
    const { u } = this;
    const { kind, outputs, input = floats(0) } = this.setting;
    const [from, to] = [input, outputs].map((samples) => samples.from(offset).address);
    this.#end.set(kind.play(u.frame, first, this.#end, i32(u.length).sub(offset), from, to));
  }
}

/** Whether a grain's window is the Hann window, or a buffer that has samples. */
export function windowExists(u: Unit, window: Float): Bool {
  return window.lt(0).or(findBuffer(u.frame, window).data.ne(0));
}

/** The inputs that GrainBuf, GrainSin, GrainFM and GrainIn have in common. */
export type GrainInputs = Readonly<Record<'trigger' | 'dur' | 'pan' | 'envbufnum' | 'maxGrains', Input>>;

/**
 * Starts a grain at each trigger. `describe` fills in its sound's fields from inputs that it pulls at `position`.
 * It must call `pullDuration` at the same point as scsynth, since inputs may draw random numbers.
 */
export function triggeredGrains(
  u: Unit,
  kind: GrainKind,
  { trigger, dur, pan, envbufnum, maxGrains }: GrainInputs,
  describe: (fields: Int, position: Int, pullDuration: () => void) => void,
  input?: Floats,
): Float[] {
  const outputs = grainOutputs(u);
  const { outputCount } = u;
  const pool = new GrainPool(u, { kind, size: maxGrains, outputs: outputs.channel(0), outputCount, input });
  const start = (position: Int) => {
    const window = envbufnum.pull(position);
    when(windowExists(u, window), () =>
      pool.start(position, (grain) => {
        describe(grain.fields, position, () =>
          grain.lasts(f64(dur.pull(position)).mul(u.sampleRate), window),
        );
        grain.pan(pan.pull(position));
      }),
    );
  };
  new Trigger(u, trigger).forEach((position) =>
    when(
      pool.isFull,
      () => warnOnce(u, true, 'too many grains; raise maxGrains'),
      () => start(position),
    ),
  );
  return outputs.signals();
}
