/** A rough guess at the nanoseconds that one voice takes per block, by which the planner sizes its batches. */
import { target } from '../../memory/target.js';
import type { Block, Instr } from '../../wasm/ir.js';
import { loopOf } from '../builder/marks.js';
import { traitsOf } from './pieces.js';
import type { TracedUnit } from './trace.js';

const PER_VOICE = 8;
const PER_INSTRUCTION = 0.15;
const PER_CALL = 5;
const SHARE_OF_BRANCHES_TAKEN = 0.3;
const TURNS_OF_A_LOOP = 8;
const SAMPLES_PER_INSTRUCTION = { scalar: 1, voices: 2.5, samples: 4 } as const;

function costOfNested(it: Instr): number {
  const loop = loopOf(it);
  if (!loop) {
    const arms = it.blocks.reduce((sum, arm) => sum + costOf(arm), 0);
    return arms * (it.op === 'if' ? SHARE_OF_BRANCHES_TAKEN : TURNS_OF_A_LOOP);
  }
  const perSample = costOf(loop.steady?.block ?? loop.general);
  return (perSample * target().config.blockSize) / SAMPLES_PER_INSTRUCTION[traitsOf(loop).shape];
}

function costOf(block: Block): number {
  let cost = 0;
  for (let i = 0; i < block.length; i++) {
    const it = block[i];
    if (it.blocks.length > 0) cost += costOfNested(it);
    cost += it.op === 'call' ? PER_CALL : PER_INSTRUCTION;
  }
  return cost;
}

export function estimateCost(units: readonly TracedUnit[]): number {
  return Math.ceil(
    units.reduce((sum, { block, recording }) => sum + costOf(block) + recording.extraCost, PER_VOICE),
  );
}
