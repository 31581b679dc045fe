/** Juhana Sadeharju's GVerb: a damped and diffused input, a feedback delay network, and three allpasses a side. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Int,
  bool,
  f32,
  f64,
  i32,
  kernel,
  lane,
  movedOn,
  pow,
  powerOfTwoBelow,
  procedure,
  range,
  returnIf,
  select,
  ugen,
  vector,
  when,
  zapGremlins,
} from '../kit.js';
import { NETWORK_BYTES, SPARE, bytesOfRings, networkAt, runNetwork, silenceRings } from './delay-network.js';
import { diffuser } from './diffuser.js';

const METRES_PER_SECOND = 340;
/** The lengths of the lines and taps, as parts of the time that sound takes to cross the room. */
const LINES = [1, 0.81649, 0.7071, 0.63245];
const TAPS = [0.41, 0.3, 0.155, 0];
const FIRST_TAP = 5;
/** The allpasses of a side divide the shortest line at these points out of 1341. `spread` moves the later two. */
const CUTS = [210, 369, 931, 1341];
const SPREADS = [
  [0.125541, 0.854046],
  [-0.568366, -0.126815],
];
/** In samples: more would not fit in memory. */
const LONGEST = 2 ** 26;

const crossing = (metres: Float): Float =>
  f32(f64(metres).mul(target().config.sampleRate).div(METRES_PER_SECOND)).clip(0, LONGEST);

const isPrime = kernel('isPrime', [i32], bool, (n) => {
  range(2, i32(f64(n).sqrt()).add(1), 1, (divisor) => returnIf(n.rem(divisor).eq(0), bool(false)));
  return bool(true);
});

/** No gap between primes below `LONGEST` is wider than this. */
const WIDEST_GAP = 220;
const nearestPrime = kernel('nearestPrime', [i32], i32, (n) => {
  range(0, WIDEST_GAP, 1, (distance) => {
    for (const near of [n.add(distance), n.sub(distance)]) returnIf(isPrime(near), near);
  });
  return n;
});

const eachOf = <T extends Float | Int>(values: readonly number[], make: (value: number, i: number) => T) => {
  const [a, b, c, d] = values.map(make);
  return vector(a, b, c, d);
};

/** `loss` is the gain per sample. */
function placeTaps(address: Int, across: Float, loss: Float): void {
  const { taps, tapGains } = networkAt(address);
  taps.set(eachOf(TAPS, (part) => i32(f64(across).mul(part)).add(FIRST_TAP)));
  tapGains.set(pow(loss, f64(taps)));
}

function setLineGains(address: Int, loss: Float): void {
  const { lengths, gains } = networkAt(address);
  gains.set(pow(f32(loss), f32(lengths)).neg());
}

const buildRoom = procedure('GVerb start', [i32, f32, f64], (address, across, loss) => {
  const { lengths } = networkAt(address);
  lengths.set(
    eachOf(LINES, (part, i) => (i === 0 ? nearestPrime(i32(across)) : i32(across.mul(part).nearest()))),
  );
  placeTaps(address, across, loss);
  setLineGains(address, loss);
});

/** As in scsynth, the first line keeps its length, and the taps hear of a new decay one change late. */
const changeRoom = procedure('GVerb change', [i32, f32, f64, f64], (address, across, oldLoss, loss) => {
  const { lengths } = networkAt(address);
  lengths.set(eachOf(LINES, (part, i) => (i === 0 ? lane(lengths, 0) : i32(f64(across).mul(part)))));
  placeTaps(address, across, oldLoss);
  setLineGains(address, loss);
});

export const GVerb = ugen(
  'GVerb',
  {
    rates: 'ar',
    inputs: [
      'input',
      'roomSize',
      'revTime',
      'damping',
      'bandwidth',
      'spread',
      'dry',
      'early',
      'tail',
      'maxRoomSize',
    ],
  },
  (u, { input, roomSize, revTime, damping, bandwidth, spread, dry, early, tail, maxRoomSize }) => {
    const decaySamples = () => f32(f64(revTime).mul(u.sampleRate));
    const loss = u.state(f64, () => pow(f64(f32(0.001)), f64(decaySamples()).divInto(1)));
    const largest = u.state(f32, maxRoomSize);
    const size = u.state(i32, () =>
      powerOfTwoBelow(
        i32(crossing(roomSize.max(maxRoomSize)))
          .add(WIDEST_GAP + SPARE)
          .max(u.blockSize),
      ).shl(1),
    );
    const memory = u.allocate(() => bytesOfRings(f64(size)));
    const [address, head] = [u.memory(NETWORK_BYTES), u.state(i32)];
    const network = networkAt(address);
    u.onStart(() => {
      buildRoom(address, crossing(roomSize), loss);
      silenceRings(memory, size);
    });

    const part = (side: number, index: number) => () => {
      const [near, far] = SPREADS[side];
      const shifts = [0, 0, i32(spread.mul(near)), i32(spread.mul(3).mul(far)), 0];
      const cut = (at: number) => i32([0, ...CUTS][at]).add(shifts[at]);
      return f32(f64(lane(network.lengths, 3)).div(CUTS[3])).mul(cut(index + 1).sub(cut(index)));
    };
    const diffuseInput = diffuser(u, part(0, 0), 0.75);
    const sides = [0, 1].map((side) =>
      [0.75, 0.625, 0.625].map((gain, i) => diffuser(u, part(side, i + 1), gain)),
    );
    u.startWith(() => 0);

    // The levels and the bandwidth count as having been zero.
    const [lastRoom, ...lastOthers] = [roomSize, revTime, damping, 0, 0, 0, 0].map((first) =>
      u.state(f32, first),
    );
    const others = [revTime, damping, bandwidth, dry, early, tail];
    const [dryFrom, earlyFrom, tailFrom] = lastOthers.slice(3).map((last) => last.get());
    const [drySlope, earlySlope, tailSlope] = [
      dry.sub(dryFrom),
      early.sub(earlyFrom),
      tail.sub(tailFrom),
    ].map((step) => step.mul(1 / u.blockSize));
    network.levels.set(vector(earlyFrom, tailFrom, earlyFrom, tailFrom));
    network.levelSlopes.set(vector(earlySlope, tailSlope, earlySlope, tailSlope));
    when(
      others.reduce((changed, value, i) => changed.or(value.ne(lastOthers[i])), roomSize.ne(lastRoom)),
      () => {
        lastRoom.set(select(roomSize.gt(1), select(roomSize.ge(largest), largest.sub(1), roomSize), 1));
        lastOthers.forEach((last, i) => last.set(others[i]));
        const oldLoss = loss.get();
        loss.set(pow(f32(0.001), decaySamples().divInto(1)));
        changeRoom(address, crossing(lastRoom), oldLoss, loss);
      },
    );

    const clean = () => select(input.isNaN(), 0, input);
    const [smooth, keep] = [u.state(f32), bandwidth.subFrom(1)];
    const wet = u.samplesOf(
      u.samples(() => {
        smooth.set(smooth.mulAdd(keep, clean().mul(keep.subFrom(1))));
        return smooth;
      }),
    );
    smooth.set(zapGremlins(smooth));
    diffuseInput(wet);
    runNetwork(address, memory, size, head, damping, wet.address);
    head.set(movedOn({ head, size }, u.length));
    const blocks = u
      .samples(() => {
        const sum = wet.at(u.index).add(clean().mul(earlyFrom.add(earlySlope.mul(u.index))));
        return [sum, sum];
      })
      .map((side) => u.samplesOf(side));
    sides.forEach((diffusers, side) => diffusers.forEach((diffuse) => diffuse(blocks[side])));
    u.costs(6 * u.length);
    return u.samples(() =>
      blocks.map((block) => block.at(u.index).add(clean().mul(dryFrom.add(drySlope.mul(u.index))))),
    );
  },
);
