/**
 * Turns steps into functions. A stage is a function that each voice of a pack goes through in turn,
 * or a loop that the whole pack goes through at once, one voice per lane.
 */
import { LIMITS, beyond } from '../../limits.js';
import { Frame, Life } from '../../memory/records.js';
import { target } from '../../memory/target.js';
import { type Int, range, returnIf, select, vector, view, when } from '../../wasm/index.js';
import { type Block, type Callee, type Func, type Instr, instructionCount, walk } from '../../wasm/ir.js';
import { recordFunction } from '../../wasm/kernel.js';
import { invoke } from '../../wasm/recorder.js';
import type { SynthLayout } from '../builder/state.js';
import { synthOf } from '../runtime/context.js';
import { FrameLayout } from './frame-layout.js';
import type { Step } from './fusion.js';
import { type Layouts, StageWriter } from './stage-writer.js';
import type { TracedUnit } from './trace.js';

/** V8's optimiser takes more than linear time over a function's size. */
const MOST_INSTRUCTIONS = 800;
/** One unit's loop is never split, so hundreds of channels can make a function larger than this. */
const WIDE_INSTRUCTIONS = 2 ** 14;

/** The optimiser's time grows fastest with branches, so there one counts as this many instructions. */
const BRANCH_WEIGHT = 8;

export type Phase = 'start' | 'run';

function codeOf(steps: readonly Step[]): Block {
  const code: Block = [];
  const add = (it: Instr) => code.push(it);
  for (const { pieces } of steps) for (const { block } of pieces) block.forEach(add);
  return code;
}

function weightOf({ body }: Func): number {
  let weight = 0;
  walk(body, ({ op }) => (weight += op === 'if' ? BRANCH_WEIGHT : 1));
  return weight;
}

const sharesVectors = (stage: readonly Step[]) => stage[0].shape === 'voices';

/** Four voices of doubles would take two registers for each value, and spill. So they go through in two pairs. */
function keepsDoubles({ pieces }: Step): boolean {
  const state = pieces.flatMap(({ loop }) => loop?.state ?? []);
  return 2 * state.filter(({ type }) => type === 'f64').length >= state.length;
}

function stagesOf(steps: readonly Step[]): Step[][] {
  const stages: Step[][] = [];
  let size = 0;
  for (const step of steps) {
    const last = stages.at(-1);
    const own = step.pieces.reduce((sum, { block }) => sum + instructionCount(block), 0);
    const joins = last && !sharesVectors(last) && !sharesVectors([step]) && size + own <= MOST_INSTRUCTIONS;
    if (joins) last.push(step);
    else stages.push([step]);
    size = joins ? size + own : own;
  }
  return stages;
}

/** The streams that some code pulls. At a synth's start that is seldom any, of perhaps thousands. */
function pulledStreams(steps: readonly Step[], units: readonly TracedUnit[]): Func[] {
  const streams = units.flatMap((unit) => unit.recording.stream ?? []);
  if (streams.length === 0) return streams;
  const called = new Set<string | undefined>();
  const noteCalls = (block: Block) => walk(block, ({ callee }) => called.add(callee?.name));
  noteCalls(codeOf(steps));
  // A stream pulls only earlier ones.
  for (const { name, body } of streams.toReversed()) if (called.has(name)) noteCalls(body);
  return streams.filter(({ name }) => called.has(name));
}

function writeStage(writer: StageWriter, stage: readonly Step[]): undefined {
  for (const { pieces, shape } of stage) {
    if (shape)
      writer.loop(
        pieces.flatMap((piece) => piece.loop ?? []),
        shape,
      );
    else writer.block(pieces[0].block);
  }
}

function packOf(frame: Int, count: Int): Int {
  // A lane without a voice of its own repeats the first. Stores let the first lane win, so it changes nothing.
  const lane = (index: number) => select(count.gt(index), frame.add(index * target().map.frameBytes), frame);
  return vector(frame, lane(1), lane(2), lane(3));
}

const takes = (name: string, count: number): Callee => ({
  name,
  params: Array<'i32'>(count).fill('i32'),
  result: undefined,
});

export interface Assembly {
  readonly functions: Func[];
  readonly wireCount: number;
}

/** The function named `phase`, which takes the first frame of a pack and its size, and all that it calls. */
export function assemble(
  phase: Phase,
  steps: readonly Step[],
  units: readonly TracedUnit[],
  synth: SynthLayout,
): Assembly {
  const { frameBytes } = target().map;
  const stages = stagesOf(steps);
  const streams = pulledStreams(steps, units);
  const frame = new FrameLayout([...stages.map(codeOf), ...streams.map((it) => it.body)], steps, synth);
  const layouts: Layouts = { synth, frame };

  const functions = streams.map((stream) =>
    // The body ends in its own return.
    recordFunction(stream, (first: Int) => void new StageWriter(layouts, first).block(stream.body)),
  );
  const add = (callee: Omit<Func, 'body'>, body: (first: Int, count: Int) => undefined) => {
    functions.push(recordFunction(callee, body));
    return (...args: Int[]) =>
      void invoke(
        callee,
        args.map((arg) => arg.instr),
      );
  };
  const writeAlone = (stage: readonly Step[], own: Int) => writeStage(new StageWriter(layouts, own), stage);
  const runStage = (name: string, stage: readonly Step[], first: Int, count: Int) => {
    if (sharesVectors(stage)) {
      const together = (own: Int, size: Int) =>
        writeStage(new StageWriter(layouts, own, packOf(own, size)), stage);
      if (keepsDoubles(stage[0])) {
        const pair = add({ ...takes(`${name} pair`, 2), paired: true }, together);
        pair(first, count);
        return when(count.gt(2), () => {
          const [{ turn }, third] = [view(Frame, first), first.add(2 * frameBytes)];
          // Just short of a frame, it tells that the voices before are through, and blames none.
          turn.set(third.sub(1));
          pair(third, count.sub(2));
          turn.set(0);
        });
      }
      return when(
        count.gt(1),
        () => add(takes(`${name} voices`, 2), together)(first, count),
        () => add(takes(name, 1), (own) => writeAlone(stage, own))(first),
      );
    }
    const inTurn = (own: Int, size: Int) =>
      void range(own, own.add(size.mul(frameBytes)), frameBytes, (voice) => {
        view(Frame, own).turn.set(voice);
        writeAlone(stage, voice);
      });
    add(takes(name, 2), inTurn)(first, count);
    view(Frame, first).turn.set(0);
  };
  add(takes(phase, 2), (first, count) => {
    // The other voices of a pack go on from where one has trapped.
    const from = view(Frame, first).stage.get();
    for (const [i, stage] of stages.entries()) {
      const name = `${phase} ${i}`;
      if (phase === 'start') {
        add(takes(name, 1), (own) => writeAlone(stage, own))(first);
        returnIf(synthOf(first).life.eq(Life.failed));
      } else {
        when(from.le(i), () => runStage(name, stage, first, count));
        view(Frame, first).stage.set((i + 1) % stages.length);
      }
    }
  });
  const wide = functions.map(weightOf).filter((size) => size > WIDE_INSTRUCTIONS);
  if (wide.reduce((sum, size) => sum + size, 0) > LIMITS.wideInstructions.most)
    throw new RangeError(`its units have too many channels or inputs: ${beyond(LIMITS.wideInstructions)}`);
  return { functions, wireCount: frame.wireCount };
}
