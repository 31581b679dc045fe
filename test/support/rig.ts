// Runs compiled defs in this thread, with the real tree and planner but no server around them.
import type { UGen } from '../../src/dsp/builder/ugen.js';
import { type CompiledKernel, ENTRIES_PER_DEF } from '../../src/dsp/compiled.js';
import { compileRuntime, translate } from '../../src/dsp/compiler/compile.js';
import { compileKernels } from '../../src/dsp/compiler/kernels.js';
import { DspThread } from '../../src/dsp/dsp-thread.js';
import { readSynthDefs } from '../../src/dsp/synthdef.js';
import { Synths } from '../../src/dsp/synths.js';
import { UGENS } from '../../src/dsp/ugens/index.js';
import type { Config } from '../../src/memory/memory-map.js';
import { Bus, Def, Globals, Node } from '../../src/memory/records.js';
import type { World } from '../../src/memory/world.js';
import { BlockScheduler, layOutScheduling } from '../../src/pgroup/scheduling.js';
import { AddAction, Tree } from '../../src/pgroup/tree.js';
import { compileModule } from '../../src/wasm/engine.js';
import { testWorld } from './world.js';

const bitsOf = (value: number) => new Int32Array(Float32Array.of(value).buffer)[0];

/** `ownKernels` take the place of the runtime's kernels of the same names. */
export function createRig(
  config: Partial<Config> = {},
  extraUGens: UGen[] = [],
  ownKernels?: (world: World) => CompiledKernel[],
) {
  const world = testWorld(config);
  const { heap, map } = world;
  const ugens = new Map([...UGENS, ...extraUGens.map((it) => [it.name, it] as const)]);
  const thread = new DspThread(world, 0, [...(ownKernels?.(world) ?? []), ...compileRuntime(world)]);
  const synths = new Synths(world, thread.pool, 1);
  const ignore = () => {};
  const ended = (node) => void (heap.get(node, Node.synth) && synths.free(heap.get(node, Node.synth)));
  const tree = new Tree(world, { started: ignore, ended, paused: ignore, resumed: ignore, moved: ignore });
  const layout = map.extend((take) => layOutScheduling(take, world.config));
  const scheduler = new BlockScheduler(world, layout, tree, {
    runJob: (job) => thread.runJob(job),
    jobFailed(_, error) {
      throw error;
    },
  });
  let defCount = 0;

  function load(bytes: Uint8Array) {
    const [def] = readSynthDefs(bytes);
    const translation = translate(def, world, ugens);
    const [record, entry] = [map.defs + defCount * Def.bytes, defCount++ * ENTRIES_PER_DEF];
    for (const [name, value] of Object.entries({ ...translation.facts, entry }))
      if (typeof value === 'number') heap.set(record, Def[name], value);
    thread.addKernels(compileKernels(translation.kernels, world));
    thread.install(entry, compileModule(translation.bytes));
    const defaults = thread.pool.alloc(4 * def.controls.length);
    heap.f32.set(def.controls, defaults >> 2);
    const set = (node: number, controls: Record<string, number>) => {
      for (const { name, index } of def.controlNames) {
        if (name in controls) synths.setControl(node, index, bitsOf(controls[name]));
      }
    };
    const play = (group = tree.root, controls = {}) => {
      const node = tree.addSynth(-1, AddAction.tail, group, record, synths.create(record, 0, defaults));
      set(node, controls);
      return node;
    };
    return { ...translation, play, set };
  }

  /** Runs blocks, and returns what the first audio buses held. */
  function run(blocks: number, buses = 1): Float32Array[] {
    const { blockSize } = world.config;
    const heard = Array.from({ length: buses }, () => new Float32Array(blocks * blockSize));
    for (let block = 0; block < blocks; block++) {
      const counter = heap.get(map.globals, Globals.block) + 1;
      heap.set(map.globals, Globals.block, counter);
      scheduler.plan();
      scheduler.runJobs();
      for (const [bus, samples] of heard.entries()) {
        if (heap.get(map.buses + bus * Bus.bytes, Bus.touched) !== counter) continue;
        const start = (map.audioSamples + bus * map.blockBytes) >> 2;
        samples.set(heap.f32.subarray(start, start + blockSize), block * blockSize);
      }
    }
    return heard;
  }

  const group = (parallel: boolean, parent = tree.root) =>
    tree.addGroup(-1, AddAction.tail, parent, parallel);
  return { world, thread, synths, tree, scheduler, load, run, group };
}
