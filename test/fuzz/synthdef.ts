// A def is refused for a stated cause, or it compiles and runs: without a trap or a hang, and within its own memory.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { RATES, SynthDefError, readSynthDefs } from '../../src/dsp/synthdef.js';
import { UGENS } from '../../src/dsp/ugens/index.js';
import { fencedRig } from '../dsp/fenced-rig.js';
import { SONIC_PI_DEFS } from '../support/project.js';
import type { Random } from '../support/random.js';
import { type Input, type Rate, type Signal, ar, controls, kr, synthDef, unit } from '../support/synthdef.js';
import { type Round, WILD_FLOATS, WILD_INTS, damage, some } from './damage.js';

const SMALL_DEF_BYTES = 2500;
const SHORT_RATES: Rate[] = ['ir', 'kr', 'ar', 'dr'];
const ALL_UGENS = [...UGENS.values()];
/** A rig never frees a def. */
const DEFS_PER_RIG = 1000;

const number = (random: Random) =>
  random.pick(random.pick([WILD_FLOATS, WILD_INTS, [0, 1, 1, 2, 3, 6], [0.001, 0.01, 0.5, 440]]));

/** Any units, wired in any way. Most have the rates and the inputs that their UGens ask for. */
function tangle(random: Random): void {
  const signals: Signal[] = [
    ...controls({ row: [0, 1, 0.5, 440] }).row,
    ar('LFSaw', 3000, 0),
    ar('Impulse', 4000, 0),
  ];
  const input = (): Input =>
    random.chance(0.4) ? number(random) : random.pick(random.chance(0.5) ? signals.slice(-2) : signals);
  for (let count = 1 + random.int(6); count > 0; count--) {
    const { name, declaration } = random.pick(ALL_UGENS);
    const rate = random.pick(random.chance(0.15) ? SHORT_RATES : (declaration.rates.split(' ') as Rate[]));
    const inputs = [...declaration.inputs.map(input), ...some(random, random.pick([2, 2, 20]), input)];
    const special = random.int(declaration.operators?.length ?? 1);
    const outputs = unit({ name, rate, special, outputs: random.pick([0, 1, 1, 1, 1, 2, 2, 5]) }, inputs);
    signals.push(...outputs);
    if (rate === 'dr') signals.push(random.pick([ar, kr])('Demand', signals[5], input(), outputs));
    if (outputs.length > 0) random.pick([ar, kr])('Out', random.chance(0.8) ? 0 : input(), signals.slice(-1));
  }
}

/** A real def, still well formed, with some of its UGens, rates and wires changed. */
function mutant(random: Random, file: Buffer): void {
  const [def] = readSynthDefs(file);
  const slip = () => random.chance(2 / def.units.length);
  controls({ row: def.controls.map((value) => (slip() ? number(random) : value)) });
  const outputs: Signal[][] = [];
  for (const spec of def.units) {
    const inputs = spec.inputs.map((input): Input => {
      if (slip()) return random.pick([number(random), ...outputs.flat().slice(-8)]);
      return 'constant' in input ? input.constant : outputs[input.unit][input.output];
    });
    const name = slip() && random.chance(0.3) ? random.pick(ALL_UGENS).name : spec.name;
    const rate = slip() ? random.pick(SHORT_RATES.slice(0, 3)) : SHORT_RATES[RATES.indexOf(spec.rate)];
    outputs.push(unit({ ...spec, name, rate }, inputs));
  }
}

export default async function (): Promise<Round> {
  const files = readdirSync(SONIC_PI_DEFS)
    .filter((name) => name.endsWith('.scsyndef'))
    .map((name) => readFileSync(join(SONIC_PI_DEFS, name)))
    .filter(({ length }) => length < SMALL_DEF_BYTES);
  const rigs = new Map<number, { rig: ReturnType<typeof fencedRig>; defs: number }>();

  function rigFor(blockSize: number) {
    let entry = rigs.get(blockSize);
    if (!entry || entry.defs++ === DEFS_PER_RIG)
      rigs.set(blockSize, (entry = { rig: fencedRig(blockSize, []), defs: 0 }));
    return entry.rig;
  }

  function play(bytes: Buffer, random: Random): string {
    const rig = rigFor(random.pick([64, 64, 64, 2]));
    let def: ReturnType<typeof rig.load>;
    try {
      if (readSynthDefs(bytes).length === 0) return 'empty';
      def = rig.load(bytes);
    } catch (error) {
      // A TypeError is the compiler tripping, not refusing.
      if (error instanceof SynthDefError && !(error.cause instanceof TypeError)) return 'refused';
      throw error;
    }
    const faults = rig.faultsOf(() => {
      rig.allocateBuffers(random);
      const group = rig.group(random.chance(0.5));
      for (let voices = 0; voices < 5; voices++) def.play(group, { row: number(random) });
      rig.run(3);
      rig.allocateBuffers(random);
      rig.run(3);
      rig.tree.freeAll(rig.tree.root);
    });
    assert.deepEqual(faults, []);
    return 'ran';
  }

  return async (random) => {
    const build = random.chance(0.15) ? () => mutant(random, random.pick(files)) : () => tangle(random);
    const whole = synthDef('fuzzed', build, { version: random.pick([1, 2]), variants: { other: {} } });
    return [whole, damage(whole, random), damage(whole, random)].map((bytes) => {
      try {
        return play(bytes, random);
      } catch (cause) {
        throw new Error(`with the def ${bytes.toString('base64')}`, { cause });
      }
    });
  };
}
