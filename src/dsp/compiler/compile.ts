/** From a SynthDef to a WebAssembly module. This takes milliseconds: never call it on a thread that plays. */
import { LIMITS, beyond } from '../../limits.js';
import { copySnapshot } from '../../memory/collected/mutator.js';
import { poolAlloc, poolFree, poolFreeBytes, poolInit, poolLargestFree } from '../../memory/pool.js';
import { DefFlag, Setting } from '../../memory/records.js';
import { compileFor } from '../../memory/target.js';
import type { World } from '../../memory/world.js';
import { type EncodedModule, encodeModule } from '../../wasm/binary/module.js';
import { recordAtMost } from '../../wasm/recorder.js';
import type { UGen } from '../builder/ugen.js';
import type { CompiledKernel, DefFacts } from '../compiled.js';
import { makesHeap } from '../runtime/collected.js';
import { DEF_FUNCTIONS, endSynth, runJob } from '../runtime/run-job.js';
import { freeSynth } from '../runtime/synth-memory.js';
import { type SynthDef, SynthDefError } from '../synthdef.js';
import { UGENS } from '../ugens/index.js';
import { estimateCost } from './cost.js';
import { writeEnd } from './ending.js';
import { writeFootprint } from './footprint.js';
import { type Step, fuse } from './fusion.js';
import { compileKernels } from './kernels.js';
import { writePull } from './lent-streams.js';
import { piecesOf } from './pieces.js';
import { RESTING, withRestingWorkApart } from './resting.js';
import { assemble } from './stages.js';
import { trace } from './trace.js';

export interface Translation extends EncodedModule {
  readonly facts: DefFacts;
  /** The work of one block, in order. */
  readonly steps: readonly Step[];
  readonly wireCount: number;
}

function translateUnits(def: SynthDef, world: World, ugens: ReadonlyMap<string, UGen>): Translation {
  const { start, run, layout } = trace(def, ugens);
  const working = withRestingWorkApart(run, layout);
  const steps = fuse(piecesOf(working));
  const starting = assemble(
    'start',
    piecesOf(start)
      .flat()
      .map((piece) => ({ pieces: [piece] })),
    start,
    layout,
  );
  const running = assemble('run', steps, run, layout);

  const recordings = start.map((unit) => unit.recording);
  const busWrites = (rate: 'audio' | 'control') =>
    // A start may write other buses than the block that follows it.
    [...start, ...run].reduce((sum, { recording }) => sum + recording.busWrites[rate], 0);
  const declared = (flag: 'ordered' | 'readsDesktop') =>
    def.units.some((unit) => ugens.get(unit.name)?.declaration[flag]) ? DefFlag[flag] : 0;
  const settingsOffset = layout.reserve(def.controls.length * Setting.bytes, 4);
  // What a unit says only at its start is a warning, which need not keep its place among messages.
  const reached = [
    ...start.flatMap(({ index, recording }) =>
      recording.reached.filter(({ space }) => space !== 'messages' || def.units[index].rate === 'scalar'),
    ),
    ...run.flatMap(({ recording }) => recording.reached),
  ];
  const facts = {
    flags:
      declared('ordered') |
      declared('readsDesktop') |
      (recordings.some((it) => it.writesBuffers) ? DefFlag.writesBuffers : 0),
    cost: estimateCost(working.filter(({ index }) => index !== RESTING)),
    scopeBytes: Math.min(
      world.map.scopeBytes(busWrites('audio'), busWrites('control')),
      world.map.fullScopeBytes,
    ),
    unitCount: def.units.length,
    controlCount: def.controls.length,
    synthBytes: layout.bytes,
    settingsOffset,
    footprint: writeFootprint(def, reached, world),
    unitCommands: run.flatMap(({ index, recording }) =>
      recording.commands.map((name) => ({ unit: index, name })),
    ),
  };
  const functions = [...starting.functions, ...running.functions];
  // Few defs need these two, and the threads that play allocate for each export.
  const optional = [writeEnd(def, start, layout), writePull([...start, ...run], functions)];
  functions.push(...optional.filter((it) => it !== undefined));
  const exported = DEF_FUNCTIONS.filter((name) => functions.some((it) => it.name === name));
  const module = encodeModule(functions, exported);
  if (makesHeap(module.kernels)) facts.flags |= DefFlag.collects;
  const kernels = [...module.kernels, ...(facts.flags & DefFlag.collects ? [copySnapshot.callee.name] : [])];
  return { ...module, kernels, facts, steps, wireCount: running.wireCount };
}

export function translate(def: SynthDef, world: World, ugens = UGENS): Translation {
  try {
    const { defInstructions } = LIMITS;
    const write = () => compileFor(world, () => translateUnits(def, world, ugens));
    return recordAtMost(defInstructions.most, `it is too large: ${beyond(defInstructions)}`, write);
  } catch (cause) {
    if (cause instanceof SynthDefError || !(cause instanceof Error)) throw cause;
    throw new SynthDefError(`SynthDef ${JSON.stringify(def.name)}: ${cause.message}`, { cause });
  }
}

/** The kernels that a `DspThread` itself calls. */
export function compileRuntime(world: World): CompiledKernel[] {
  const roots = [runJob, endSynth, freeSynth, poolInit, poolAlloc, poolFree, poolFreeBytes, poolLargestFree];
  return compileKernels(
    roots.map((kernel) => kernel.callee.name),
    world,
  );
}
