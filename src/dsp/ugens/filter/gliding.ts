/** Filter coefficients, which are computed when a parameter changes and then glide to their new values. */
import { Float, type Input, type Int, type Unit, bool, f64, variable, when } from '../kit.js';

export interface Glide {
  /** The samples per step. */
  readonly every: 1 | 3;
  /** The first step comes before the block's first sample. */
  readonly ahead?: boolean;
  /** The synth's first sample has its coefficients. Otherwise they are zero for it. */
  readonly primed?: boolean;
  /** Blocks of one sample take new values at once. Otherwise they take them a block late. */
  readonly prompt?: boolean;
}

export const inThrees: Glide = { every: 3 };
export const inLine: Glide = { every: 1 };
export const primed = (glide: Glide): Glide => ({ ...glide, primed: true });
export const promptly = (glide: Glide): Glide => ({ ...glide, primed: true, prompt: true });
export const inLineAhead: Glide = promptly({ every: 1, ahead: true });

/** How many whole groups of three samples a block holds. scsynth's second-order filters go by these. */
export const triples = (u: Unit) => Math.floor(u.blockSize / 3);
/** The index of the sample divided by three, without a division. */
export const currentTriple = (u: Unit) => u.index.mul(0x5556).shr(16);

/** Whether `n` is a multiple of `every`, and not negative. Times the inverse of 3, only multiples of 3 stay small. */
const beginsStep = (n: Int, every: 1 | 3) => (every === 1 ? n.ge(0) : n.mul(0xaaaaaaab | 0).below(2 ** 28));

function towards(
  u: Unit,
  { every, ahead, prompt }: Glide,
  parameters: readonly Input[],
  compute: () => Float[],
): Float[] {
  if (parameters.every((parameter) => parameter.isFixed) || (prompt && u.blockSize === 1))
    return u.memo(parameters, compute);
  const still = variable(bool, true);
  const targets = u.memo(parameters, () => {
    still.set(false);
    return compute();
  });
  const steps = Math.floor(u.blockSize / every);
  const lines = targets.map((target) => {
    const previous = u.state(f64, target);
    const [current, slope] = [variable(f64, previous), variable(f64, 0)];
    return { target, previous, current, slope };
  });
  when(still.not(), () => {
    for (const { target, previous, slope } of lines) {
      slope.set(target.sub(previous).mul(1 / Math.max(1, steps)));
      previous.set(target);
    }
  });
  if (u.length === 1 || steps === 0) return lines.map(({ current }) => current);

  const steady = still.get();
  const advance = u.oncePerSample(() => {
    u.steadyWhen(steady);
    if (u.steady) return;
    when(beginsStep(u.index.sub(ahead ? 0 : every), every), () =>
      lines.forEach(({ current, slope }) => current.set(current.add(slope))),
    );
  });
  return lines.map(
    ({ target, current }) =>
      new Float(() => {
        advance();
        return (u.steady ? target : current).instr;
      }),
  );
}

/** The results of `compute` as doubles, for use in one step. Parameters count once per block, whatever their rate. */
export function gliding<const T extends readonly Float[]>(
  u: Unit,
  glide: Glide,
  parameters: readonly Input[],
  compute: () => T,
): T {
  const coefficients = towards(u, glide, parameters, () => compute().map(f64));
  return (u.starting && !glide.primed ? coefficients.map(() => f64(0)) : coefficients) as unknown as T;
}
