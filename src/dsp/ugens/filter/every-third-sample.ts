/**
 * How the BEQSuite follows parameters that are all at audio rate. scsynth changes the coefficients every third
 * sample. It takes the parameters' samples one by one for that, so it gets through only a third of their block.
 */
import {
  Cells,
  Float,
  type Floats,
  type Input,
  type Unit,
  bool,
  f32,
  f64,
  floats,
  i32,
  repeat,
  repeatInVectors,
  variable,
  when,
} from '../kit.js';
import { currentTriple, triples } from './gliding.js';

const COEFFICIENTS = 5;

/** Three of the filters skip a sample after each change, and look for the next change against the skipped one. */
function skipping(u: Unit, parameters: readonly Input[]): Floats[] {
  const tracks = parameters.map((parameter) => ({
    samples: u.samplesOf(parameter),
    inForce: u.state(f32, parameter),
    seen: u.state(f32, parameter),
    picked: floats(u.scratch(4 * triples(u))),
  }));
  if (u.starting) return [];
  const [next, last] = [variable(i32, 0), variable(i32, 0)];
  repeat(triples(u), (i) => {
    const changed = tracks.reduce((any, { samples, seen }) => any.or(samples.at(next).ne(seen)), bool(false));
    when(changed, () => {
      for (const { samples, inForce, seen } of tracks) {
        inForce.set(samples.at(next));
        seen.set(samples.at(next, 1));
      }
    });
    for (const { picked, inForce } of tracks) picked.at(i).set(inForce);
    last.set(next);
    next.set(next.add(i32(changed)).add(1));
  });
  for (const { samples, seen } of tracks) seen.set(samples.at(last));
  return tracks.map(({ picked }) => picked);
}

/** The coefficients, for use in a step. In blocks of fewer than three samples they never change. */
export function everyThirdSample(
  u: Unit,
  parameters: Input[],
  compute: (values: Float[]) => Float[],
  skips: boolean,
): Float[] {
  const count = triples(u);
  if (count === 0) return u.memo([], () => compute(parameters));
  const sources = skips ? skipping(u, parameters) : parameters.map((parameter) => u.samplesOf(parameter));
  if (u.starting) return compute(parameters);
  const table = new Cells(f64, u.scratch(8 * COEFFICIENTS * count));
  repeatInVectors(count, (i) => {
    const values = compute(sources.map((samples) => samples.at(i).get()));
    values.forEach((value, k) => table.at(i, k * count).set(value));
  });
  const current = (k: number) => table.at(currentTriple(u).min(count - 1), k * count);
  return Array.from({ length: COEFFICIENTS }, (_, k) => new Float(() => current(k).instr));
}
