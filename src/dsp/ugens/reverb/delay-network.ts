/** GVerb's core: four taps of early reflections feed four damped lines, which feed each other. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  allLanes,
  broadcast,
  eachPlace,
  f32,
  floats,
  i32,
  ints,
  lane,
  procedure,
  range,
  sideBySide,
  variable,
  vector,
  when,
  zapGremlins,
  zeroBytes,
} from '../kit.js';

const ROWS = 7;
export const NETWORK_BYTES = ROWS * 16;

/** Each is a vector, with a lane for each line. */
export function networkAt(address: Int) {
  const [lengths, taps] = [0, 1].map((row) => ints(address).vectorAt(4 * row));
  const [gains, tapGains, damped, levels, levelSlopes] = [2, 3, 4, 5, 6].map((row) =>
    floats(address).vectorAt(4 * row),
  );
  /** The first two lanes of `levels` are those of the early reflections and of the tail. */
  return { lengths, taps, gains, tapGains, damped, levels, levelSlopes };
}

/** The most samples that run at once. So many past a ring's end repeat its first, so that no run wraps. */
const RUN = 64;
/** How much longer than its delay a ring must be. */
export const SPARE = 2 * RUN;
/** The four lines, and the one that is tapped. */
const RINGS = 5;

export const bytesOfRings = (size: Float): Float => size.add(RUN).mul(4 * RINGS);

const ringsAt = (memory: Int, size: Int): Floats[] =>
  Array.from({ length: RINGS }, (_, k) => floats(memory).from(size.add(RUN).mul(k)));

/** Whatever lies before the first sample is read from the last run of its ring. */
export function silenceRings(memory: Int, size: Int): void {
  for (const ring of ringsAt(memory, size)) zeroBytes(ring.from(size.sub(RUN)).address, 4 * RUN);
}

/** An orthogonal mix of the lines, but for a factor of a half, by two rounds of sums and differences. */
function scatter([a, b, c, d]: Float[]): Float[] {
  const [sums, differences] = [
    [a.add(b), c.add(d)],
    [a.sub(b), c.sub(d)],
  ];
  return [
    sums[0].sub(sums[1]),
    differences[0].sub(differences[1]),
    differences[0].add(differences[1]).neg(),
    sums[0].add(sums[1]),
  ];
}

/** The lines count with alternating signs. */
const alternating = ([a, b, c, d]: Float[]): Float => a.sub(b).add(c.sub(d));

const PARAMS = [i32, i32, i32, i32, f32, i32] as const;

/** Makes a kernel that goes through a block in runs, none of which may be longer than a line. */
const inRuns = (name: string, most: number) =>
  procedure(name, PARAMS, (address, memory, size, head, damping, block) => {
    const { blockSize } = target().config;
    const count = blockSize < 4 ? 1 : Math.min(blockSize, most);
    const [network, rings] = [networkAt(address), ringsAt(memory, size)];
    const [lines, tapped] = [rings.slice(0, 4), rings[4]];
    const [pole, gains] = [broadcast(damping), network.gains.mul(damping.subFrom(1))];
    const damped = variable(f32, network.damped);
    range(0, blockSize, count, (start) => {
      const [now, samples] = [head.add(start), floats(block).from(start)];
      const here = now.and(size.sub(1));
      const behind = (delays: Int) =>
        now
          .sub(delays.clip(1, size.sub(SPARE)))
          .max(-RUN)
          .and(size.sub(1));
      const [taps, ends] = [behind(network.taps), behind(network.lengths)];
      const repeatFirst = (ring: Floats) =>
        eachPlace(count, (at) => at(ring.from(here.add(size))).set(at(ring.from(here))));
      eachPlace(count, (at) => at(tapped.from(here)).set(at(samples)));
      when(here.lt(RUN), () => repeatFirst(tapped));

      const index = variable(f32, count < 4 ? f32(start) : vector(f32(0), f32(1), f32(2), f32(3)).add(start));
      const tapGains = network.tapGains.get();
      const [levels, slopes] = [network.levels.get(), network.levelSlopes.get()];
      eachPlace(count, (at) => {
        const tails = sideBySide(
          lines.map((line, k) => at(line.from(lane(ends, k))).get()),
          (echoes) => (damped.set(damped.mulAdd(pole, gains.mul(echoes))), damped.get()),
        );
        const early = lines.map((_, k) => at(tapped.from(lane(taps, k))).mul(lane(tapGains, k)));
        const [reflections, tail] = [early, tails].map((parts, k) =>
          alternating(parts).mul(index.mulAdd(lane(slopes, k), lane(levels, k))),
        );
        at(samples).set(reflections.add(tail));
        scatter(tails).forEach((fed, k) =>
          at(lines[k].from(here)).set(zapGremlins(fed.mulAdd(0.5, early[k]))),
        );
        index.set(index.add(Math.min(count, 4)));
      });
      when(here.lt(RUN), () => lines.forEach(repeatFirst));
    });
    network.damped.set(zapGremlins(damped));
  });

const [inLongRuns, singly] = [inRuns('GVerb', RUN), inRuns('GVerb singly', 1)];

/** Replaces a block of diffused input with the sum of reflections and tail. `size` is a power of two. */
export function runNetwork(...args: Parameters<typeof singly>): void {
  when(
    allLanes(networkAt(i32(args[0])).lengths.ge(RUN)),
    () => inLongRuns(...args),
    () => singly(...args),
  );
}
