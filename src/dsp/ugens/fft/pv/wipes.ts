/**
 * PV units that pick some bins. With one chain they clear them, and with two they take them from the second.
 * As in scsynth, none of them looks at the coordinates.
 */
import {
  type Float,
  type Int,
  type Random,
  f32,
  i32,
  ints,
  randomOf,
  repeat,
  select,
  variable,
  when,
} from '../../kit.js';
import type { Spectrum } from '../../../vocabulary/spectral/spectrum.js';
import { type FrameWork, type PvDeclaration, pvUGen } from './pv-ugen.js';

/** Replaces parts of the spectrum. */
interface Replace {
  edge(name: 'dc' | 'nyquist'): void;
  bin(index: Int): void;
  bins(first: Int, end: Int): void;
}

const replacing = (target: Spectrum, source?: Spectrum): Replace => ({
  edge: (name) => target[name].set(source?.[name] ?? 0),
  bin: (index) => target.setBin(index, source?.bin(index) ?? [0, 0]),
  bins: (first, end) => target.takeBins(source, first, end),
});

function clearingAndTaking<const Name extends string>(
  [clearing, taking]: readonly [string, string],
  declaration: PvDeclaration<Name>,
  pick: (work: FrameWork, replace: Replace, inputs: Readonly<Record<Name, Float>>) => void,
) {
  return [
    pvUGen(clearing, declaration, (work, inputs) => pick(work, replacing(work.a), inputs)),
    pvUGen(taking, { ...declaration, chains: 2 }, (work, inputs) =>
      pick(work, replacing(work.a, work.b), inputs),
    ),
  ];
}

/** A share of the bins from the bottom, or from the top if `wipe` is negative. */
export const walls = clearingAndTaking(
  ['PV_BrickWall', 'PV_BinWipe'],
  { inputs: ['wipe'] },
  ({ a }, replace, { wipe }) => {
    const reach = a.share(wipe).clip(a.count.neg(), a.count);
    const [fromTop, whole] = [reach.lt(0), reach.abs().eq(a.count)];
    replace.bins(select(fromTop, a.count.add(reach), 0), select(fromTop, a.count, reach));
    when(reach.gt(0).or(whole), () => replace.edge('dc'));
    when(fromTop.or(whole), () => replace.edge('nyquist'));
  },
);

/** The gaps of a pulse wave that runs along the spectrum. */
export const combs = clearingAndTaking(
  ['PV_RectComb', 'PV_RectComb2'],
  { inputs: ['teeth', 'start', 'width'] },
  ({ a }, replace, { teeth, start, width }) => {
    const step = teeth.div(a.count.add(1));
    const phase = variable(f32, start);
    const visit = (inGap: () => void) => {
      when(phase.gt(width), inGap);
      phase.set(phase.add(step));
      when(
        phase.ge(1),
        () => phase.set(phase.sub(1)),
        () => when(phase.lt(0), () => phase.set(phase.add(1))),
      );
    };
    visit(() => replace.edge('dc'));
    repeat(a.count, (index) => visit(() => replace.bin(index)));
    visit(() => replace.edge('nyquist'));
  },
);

/** scsynth's shuffle of the numbers below `count`. It is not a fair one. */
function shuffleBins(address: Int, count: Int, random: Random): void {
  const order = ints(address);
  repeat(count, (i) => order.at(i).set(i));
  repeat(count, (i) => {
    const other = order.at(i32(random.unipolar().mul(count.sub(i))));
    const own = order.at(i).get();
    order.at(i).set(other);
    other.set(own);
  });
}

/** A share of the bins, in a random order. */
export const randomWipes = clearingAndTaking(
  ['PV_RandComb', 'PV_RandWipe'],
  { inputs: ['wipe', 'trig'], random: true },
  (work, replace, { wipe }) => {
    const { a } = work;
    const reach = a.share(wipe).clip(0, a.count);
    work.keepChoice(
      (order) => shuffleBins(order.address, a.count, randomOf(work.frame)),
      (order) => {
        repeat(reach, (i) => replace.bin(ints(order.address).at(i)));
        // Only PV_RandComb reaches the edges.
        if (work.buffers.length === 1) when(reach.eq(a.count), () => a.mapEdges(() => 0));
      },
    );
  },
);

/** Replaces a share of the bins, in a random order, each by a random one at most `width` of the spectrum away. */
export const PV_BinScramble = pvUGen(
  'PV_BinScramble',
  { inputs: ['wipe', 'width', 'trig'], random: true },
  (work, { wipe, width }) => {
    const { a } = work;
    const last = a.count.sub(1);
    work.keepChoice(
      ({ address }) => {
        const [targets, random] = [ints(address), randomOf(work.frame)];
        const reach = a.share(width.clip(-1, 1));
        shuffleBins(address, a.count, random);
        repeat(a.count, (i) => {
          const [low, high] = [targets.at(i).sub(reach).max(0), targets.at(i).add(reach).min(last)];
          targets.at(a.count.add(i)).set(i32(random.unipolar().mul(high.sub(low)).add(low)).clip(0, last));
        });
      },
      ({ address }) =>
        work.rebuild((result) => {
          const [targets, sources] = [ints(address), ints(address).from(a.count)];
          result.copyFrom(a);
          repeat(a.share(wipe.clip(0, 1)), (i) => result.setBin(targets.at(i), a.bin(sources.at(i))));
        }),
    );
  },
);
