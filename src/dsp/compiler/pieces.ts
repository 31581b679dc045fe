/** Cuts units into pieces that can be scheduled apart: their sample loops, and the work around those. */
import {
  type Block,
  type Callee,
  type Instr,
  type Variable,
  capturesOf,
  instructionCount,
  walk,
} from '../../wasm/ir.js';
import { type LoopShape, freedomOf } from '../../wasm/loops.js';
import { type SampleLoop, type Wire, loopOf, markOf } from '../builder/marks.js';
import { type Chain, chainOf } from './chain.js';
import type { TracedUnit } from './trace.js';

/** What some code needs from other code. */
export interface Needs {
  readonly values: Set<Instr>;
  readonly variables: Set<Variable>;
  /** Wires that it reads sample by sample, in step with its loop. */
  readonly streamed: Set<Wire>;
  /** Wires that it needs whole, in memory. */
  readonly addressed: Set<Wire>;
  readonly written: Set<Wire>;
}

export interface LoopTraits extends SampleLoop, Chain {
  /** The best shape of the fastest variant. */
  readonly shape: LoopShape;
  /** The shape of the general variant. */
  readonly fallback: LoopShape;
  /** It keeps no state and stores nothing, so any shape suits it. */
  readonly free: boolean;
  readonly size: number;
  /** The variables that it changes. */
  readonly state: readonly Variable[];
}

export interface Piece {
  readonly unit: TracedUnit;
  readonly block: Block;
  readonly needs: Needs;
  /** Set if the piece is one sample loop. */
  readonly loop?: LoopTraits;
}

export function traitsOf(loop: SampleLoop): LoopTraits {
  const fastest = loop.steady?.block ?? loop.general;
  const best = freedomOf(fastest, loop.independent !== undefined);
  const general = loop.steady ? freedomOf(loop.general, loop.independent === 'always') : best;
  const voices = best.voices && general.voices;
  const shape = best.samples ? 'samples' : voices ? 'voices' : 'scalar';
  const fallback = shape === 'samples' && !general.samples ? 'scalar' : shape;
  const changed = [...capturesOf(fastest).changed];
  return {
    ...loop,
    shape,
    fallback,
    free: voices && general.samples && changed.length === 0,
    size: instructionCount(fastest),
    ...chainOf(fastest),
    state: changed,
  };
}

function needsOf(block: Block, streams: ReadonlyMap<string, Needs>): Needs {
  const { values, variables } = capturesOf(block);
  const needs: Needs = { values, variables, streamed: new Set(), addressed: new Set(), written: new Set() };
  const called = streams.size > 0 ? new Set<Callee>() : undefined;
  walk(block, (it) => {
    const mark = markOf(it);
    if (mark?.kind === 'read') needs.streamed.add(mark.wire);
    if (mark?.kind === 'write') needs.written.add(mark.wire);
    if (it.callee) called?.add(it.callee);
  });
  values.forEach((value) => {
    const mark = markOf(value);
    if (mark?.kind === 'wire') needs.addressed.add(mark.wire);
  });
  called?.forEach(({ name }) => {
    const stream = streams.get(name);
    stream?.values.forEach((value) => needs.values.add(value));
    stream?.variables.forEach((variable) => needs.variables.add(variable));
    stream?.addressed.forEach((wire) => needs.addressed.add(wire));
  });
  return needs;
}

function runsOf(block: Block): Pick<Piece, 'block' | 'loop'>[] {
  const runs: Pick<Piece, 'block' | 'loop'>[] = [];
  let from = 0;
  for (let i = 0; i < block.length; i++) {
    const loop = block[i].op === 'marked' ? loopOf(block[i]) : undefined;
    if (!loop) continue;
    if (i > from) runs.push({ block: block.slice(from, i) });
    runs.push({ block: [block[i]], loop: traitsOf(loop) });
    from = i + 1;
  }
  if (from < block.length) runs.push({ block: block.slice(from) });
  return runs;
}

export function piecesOf(units: readonly TracedUnit[]): Piece[][] {
  const streams = new Map<string, Needs>();
  return units.map((unit) => {
    const { stream, together } = unit.recording;
    if (stream) streams.set(stream.name, needsOf(stream.body, streams));
    const runs: ReturnType<typeof runsOf> =
      together && unit.block.length > 0 ? [{ block: unit.block }] : runsOf(unit.block);
    // An address that one piece took may be used by the next.
    let earlier: Needs | undefined;
    return runs.map(({ block, loop }) => {
      const needs = needsOf(block, streams);
      earlier?.addressed.forEach((wire) => needs.addressed.add(wire));
      earlier = needs;
      return { unit, block, needs, loop };
    });
  });
}
