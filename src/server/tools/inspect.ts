import { existsSync, readFileSync } from 'node:fs';
import { type Translation, translate } from '../../dsp/compiler/compile.js';
import type { Step } from '../../dsp/compiler/fusion.js';
import { RESTING } from '../../dsp/compiler/resting.js';
import { type SynthDef, readSynthDefs } from '../../dsp/synthdef.js';
import { UGENS } from '../../dsp/ugens/index.js';
import { createWorld } from '../create-world.js';
import { serverOptions } from '../options.js';
import { addNativeUGens } from '../plugins/native-background.js';
import { NativeLibraries } from '../plugins/native-libraries.js';
import { UserError, messageOf } from '../user-error.js';
import { loadPlugins } from './plugin-loading.js';

const USUAL_SAMPLE_RATE = 48000;

const SUFFIX = { scalar: 'ir', control: 'kr', audio: 'ar', demand: 'dr' } as const;
const SHAPE = { samples: '4 samples per vector', voices: '4 voices per vector', scalar: 'scalar' } as const;

function unitLines({ units }: SynthDef): string[] {
  return units.map(({ name, rate, special, inputs }, index) => {
    const operator = UGENS.get(name)?.declaration.operators?.[special];
    const sources = inputs.map((input) => {
      if ('constant' in input) return String(Number(input.constant.toPrecision(7)));
      return units[input.unit].outputs > 1 ? `#${input.unit}.${input.output}` : `#${input.unit}`;
    });
    return `${`#${index}`.padStart(6)}  ${name}.${SUFFIX[rate]}${operator ? ` ${operator}` : ''}(${sources.join(', ')})`;
  });
}

function stepLines(steps: readonly Step[], def: SynthDef): string[] {
  const rows: { label: string; units: Set<number> }[] = [];
  for (const { shape, pieces } of steps) {
    const slower = pieces.some(({ loop }) => loop && loop.fallback !== loop.shape) ? ' while steady' : '';
    if (pieces[0].unit.index === RESTING) continue;
    const label = shape ? `loop, ${SHAPE[shape]}${slower}` : 'once per block';
    if (shape || rows.at(-1)?.label !== label) rows.push({ label, units: new Set() });
    for (const { unit } of pieces) rows.at(-1)?.units.add(unit.index);
  }
  const named = (index: number) => `${def.units[index].name}#${index}`;
  const line = (label: string, work: string) => `  ${`${label}:`.padEnd(28)} ${work}`;
  const rests = steps.at(0)?.pieces[0].unit.index === RESTING;
  return [
    ...(rests ? [line('unless at rest', 'all that follows from the controls alone')] : []),
    ...rows.map(({ label, units }) => line(label, [...units].map(named).join(' '))),
  ];
}

function report(def: SynthDef, { facts, steps, wireCount, bytes, kernels }: Translation): string {
  return [
    `SynthDef ${JSON.stringify(def.name)}: ${facts.unitCount} units, ${facts.controlCount} controls`,
    `State: ${facts.synthBytes} bytes per synth, and what its units allocate`,
    `Code: ${bytes.length} bytes; ${wireCount} wires in memory; about ${facts.cost} ns per voice and block`,
    `Kernels: ${kernels.join(', ') || 'none'}`,
    'Units:',
    ...unitLines(def),
    'Each block, in order:',
    ...stepLines(steps, def),
  ].join('\n');
}

/** `kilonova inspect FILE [OPTIONS]`: how each def in the file is compiled for a server with those options. */
export async function inspect([path, ...flags]: readonly string[]): Promise<void> {
  if (!path) throw new UserError('inspect needs a SynthDef file');
  if (!existsSync(path)) throw new UserError(`cannot open ${JSON.stringify(path)}: no such file`);
  const options = serverOptions(flags);
  const world = createWorld(options, options.sampleRate || USUAL_SAMPLE_RATE);
  const { ugens } = await loadPlugins(options);
  try {
    const defs = readSynthDefs(readFileSync(path));
    const libraries = new NativeLibraries(world);
    for (const def of defs) addNativeUGens(def, ugens, libraries);
    console.log(defs.map((def) => report(def, translate(def, world, ugens))).join('\n\n'));
  } catch (error) {
    throw new UserError(`${JSON.stringify(path)}: ${messageOf(error)}`);
  }
}
