/** Writes a def's `end`, which runs what its units gave to `onEnd`. */
import type { Int } from '../../wasm/index.js';
import { type Block, type Func, capturesOf, withoutDeadCode } from '../../wasm/ir.js';
import { recordFunction } from '../../wasm/kernel.js';
import { markOf } from '../builder/marks.js';
import type { SynthLayout } from '../builder/state.js';
import type { SynthDef } from '../synthdef.js';
import { FrameLayout } from './frame-layout.js';
import { StageWriter } from './stage-writer.js';
import type { TracedUnit } from './trace.js';

const LASTING_MARKS = new Set<string | undefined>(['frame', 'synth', 'state', 'scratch']);

/** Wires, and values of the start, are long gone by the end. */
function needsOnlyState(block: Block, synth: SynthLayout): boolean {
  const { values, variables } = capturesOf(block);
  return (
    [...values].every((it) => it.op === 'const' || LASTING_MARKS.has(markOf(it)?.kind)) &&
    [...variables].every((it) => synth.offsets.has(it))
  );
}

export function writeEnd(def: SynthDef, start: readonly TracedUnit[], synth: SynthLayout): Func | undefined {
  const blocks = start.flatMap(({ index, recording }) => {
    if (recording.ending.length === 0) return [];
    const block = withoutDeadCode(recording.ending);
    if (needsOnlyState(block, synth)) return [block];
    const unit = `unit ${index} (${JSON.stringify(def.units[index].name)})`;
    throw new Error(`${unit}: onEnd uses a value from outside it; only state and memory last that long`);
  });
  if (blocks.length === 0) return undefined;
  const layouts = { synth, frame: new FrameLayout(blocks, [], synth) };
  return recordFunction(
    { name: 'end', params: ['i32', 'i32'], result: undefined },
    (frame: Int): undefined => {
      for (const block of blocks) new StageWriter(layouts, frame).block(block);
    },
  );
}
