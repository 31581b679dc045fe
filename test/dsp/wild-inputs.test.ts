// Whatever comes in, a UGen is refused, or it runs: without a trap or a hang, and within its own memory.
// Arguments: a pattern for the UGens' names, a seed and a block size.
import t from 'tap';
import { ugen as defineUGen, type UGen } from '../../src/dsp/builder/ugen.js';
import { SynthDefError } from '../../src/dsp/synthdef.js';
import { UGENS } from '../../src/dsp/ugens/index.js';
import { floats, i32 } from '../../src/wasm/index.js';
import { Random } from '../support/random.js';
import { ar, controls, dr, kr, synthDef, unit, type Input, type Rate } from '../support/synthdef.js';
import { fencedRig } from './fenced-rig.js';

const WILD = [NaN, Infinity, -Infinity, 3e38, -3e38, 2 ** 31, -3e9, 1e5, -1, -0.5, 0, 1e-40];
/** Among them are the numbers of the rig's buffers. */
const TAME = [1e-4, 0.003, 0.5, 0.99, 0, 1, 1, 2, 3, 4, 5, 6, 7.9, 64, 255.5, 1000];
const CONTROLS = Array.from({ length: 20 }, (_, i) => `c${i}`);
const FIRST_INPUT = 500;
const [, , pattern = '', seed = '1', blockSize = '64'] = process.argv;

const Stray = defineUGen('Stray', { rates: 'kr', inputs: ['index'] }, (u, { index }) => {
  floats(u.allocate(64)).at(i32(index).clip(0, 16)).set(1);
});

const rig = fencedRig(Number(blockSize), [Stray]);
const random = new Random(Number(seed));
const value = (wildness: number) => random.pick(random.chance(wildness) ? WILD : TAME);
const values = (wildness: number) => Object.fromEntries(CONTROLS.map((name) => [name, value(wildness)]));

const allControls = () => Object.values(controls(Object.fromEntries(CONTROLS.map((name) => [name, 0]))));

/** Chops each of its controls into an audio signal. */
const feeder = rig.load(
  synthDef('feeder', () =>
    ar(
      'Out',
      FIRST_INPUT,
      allControls().map((level, i) => ar('LFPulse', 900 + 700 * i, 0, 0.8).mul(level)),
    ),
  ),
);

/** Inputs after the named ones, where any would not do: `any` stands for one more of the wild kind. */
const any = undefined;
const list = (count: number) => Array(count).fill(any);
const REST: Record<string, (number | undefined)[]> = {
  EnvGen: list(16),
  IEnvGen: list(12),
  Klang: list(6),
  Klank: list(6),
  PackFFT: list(4),
  Poll: [1, 65],
  Dpoll: [1, 65],
  SendReply: [1, 65, any],
  SendPeakRMS: [1, any, 1, 65],
};
/** Named inputs that must be constants. */
const FIXED: Record<string, Record<string, number>> = { PackFFT: { from: 1, to: 2 }, Dwrand: { size: 1 } };
const OUTPUTS = { Pan4: 4, PanAz: 3, PanB: 4, PanB2: 3, BiPanB2: 3, BeatTrack: 4, BeatTrack2: 6, MFCC: 13 };
/** Units that do their work only after many blocks. */
const SLOW = { BeatTrack: 200, BeatTrack2: 120, Pitch: 12 };

type Feed = 'controls' | 'signals' | 'constants';

/** One unit of the UGen. With constants, it also gets too few or too many inputs and outputs. */
function subject({ name, declaration }: UGen, rate: Rate, feed: Feed, given: Input[], tone: Input[]): void {
  const wild = (i: number): Input => {
    if (feed === 'constants') return random.chance(0.3) ? given[i] : value(0.5);
    if (feed === 'controls')
      return /^(input|trig)/.test(declaration.inputs[i]) && rate === 'ar' ? tone[i] : given[i];
    return rate === 'dr' ? dr('Dseq', 2, given[i], given[i + 1]) : tone[i];
  };
  const planned = [...declaration.inputs.map((it) => FIXED[name]?.[it]), ...(REST[name] ?? list(2))];
  if (feed === 'constants') planned.length -= random.int(3);
  const inputs = planned.map((fixed, i) => fixed ?? wild(i));
  const usual = OUTPUTS[name] ?? (feed === 'signals' || name === 'LagControl' ? 2 : 1);
  const outputs = feed === 'constants' ? random.pick([0, 1, 2, 5, 17]) : usual;
  const special = declaration.operators ? random.int(declaration.operators.length) : 0;
  const results = unit({ name, rate, outputs, special }, inputs);
  if (outputs === 0) return;
  if (rate === 'dr') ar('Out', 0, ar('Demand', tone[18], tone[19], results[0]));
  else (rate === 'ar' ? ar : kr)('Out', 0, results);
}

function defOf(ugen: UGen, rate: Rate, feed: Feed): Buffer {
  return synthDef(ugen.name, () => {
    subject(ugen, rate, feed, allControls(), ar.multi(CONTROLS.length, 'In', FIRST_INPUT));
  });
}

function faultsOf(ugen: UGen, rate: Rate, feed: Feed): string[] {
  let def;
  try {
    def = rig.load(defOf(ugen, rate, feed));
  } catch (error) {
    const refused = error instanceof SynthDefError && !(error.cause instanceof TypeError);
    const expected = feed === 'constants' || ugen.declaration.operators;
    return refused && expected ? [] : [String(error)];
  }
  const blocks = SLOW[ugen.name] ?? 3;
  const rounds = (blocks > 100 ? [0.15] : [0, 0.15, 0.6, 0.15, 0.3, 0.05]).map((wildness, round) => () => {
    rig.allocateBuffers(random);
    const source = feeder.play();
    const group = rig.group(round % 3 > 0);
    const voices = Array.from({ length: 5 }, () => def.play(group, values(wildness)));
    for (let step = 0; step < 3; step++) {
      feeder.set(source, values(wildness));
      rig.run(blocks);
      for (const voice of voices)
        def.set(
          voice,
          step === 0
            ? { [CONTROLS[random.int(ugen.declaration.inputs.length)]]: value(1) }
            : values(wildness),
        );
      if (step === 1) rig.allocateBuffers(random);
    }
    rig.tree.freeAll(rig.tree.root);
  });
  try {
    return rounds.flatMap(rig.faultsOf);
  } catch (cause) {
    throw new Error(`${ugen.name}.${rate} with ${feed} traps`, { cause });
  }
}

t.setTimeout(300_000);
await t.test('a write just past a block is noticed', async (t) => {
  t.match(faultsOf(Stray, 'kr', 'controls')[0], 'wrote outside');
});

await t.test('every UGen, at every rate', { timeout: 300_000 }, async (t) => {
  const faults: string[] = [];
  for (const ugen of UGENS.values()) {
    if (!new RegExp(pattern).test(ugen.name)) continue;
    const rates = ugen.declaration.rates.split(' ') as Rate[];
    const trials: [Rate, Feed][] = [
      ...rates.map((rate): [Rate, Feed] => [rate, 'controls']),
      [rates[0], 'signals'],
      [random.pick([...rates, 'ar', 'kr', 'ir']), 'constants'],
    ];
    for (const [rate, feed] of trials) {
      for (const fault of new Set(faultsOf(ugen, rate, feed)))
        faults.push(`${ugen.name}.${rate} with ${feed}: ${fault}`);
    }
  }
  t.same(faults, []);
});
