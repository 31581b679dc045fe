/**
 * Takes the per-block work that depends on the synth's controls alone out of its units, and has it skipped while
 * the synth is at rest. If that work left its state as it found it, and no control has changed since, it would
 * only do the same again. Most of a large def is such work: slides, conversions and coefficients that stand still.
 */
import { Synth } from '../../memory/records.js';
import { Bool, type Var, bool, variable, view, when } from '../../wasm/index.js';
import {
  type Block,
  type Instr,
  type Variable,
  capturesOf,
  copyOf,
  hasEffect,
  instructionCount,
  walk,
} from '../../wasm/ir.js';
import { operate, put, read, record } from '../../wasm/recorder.js';
import { isPure } from '../../wasm/rewriter.js';
import { Int } from '../../wasm/values.js';
import { FRAME, SYNTH, isControl, markOf } from '../builder/marks.js';
import { Recording } from '../builder/recording.js';
import type { SynthLayout } from '../builder/state.js';
import type { TracedUnit } from './trace.js';

/** The index of a `TracedUnit` that holds resting work. */
export const RESTING = -1;

/** Less work than this costs less to do than to skip. */
const LEAST_STATEMENTS = 10;
/** V8 is slow to compile long functions, so the work comes in parts that can lie in several. */
const MOST_INSTRUCTIONS = 500;
/** A change makes `Synth.calm` 0, and each block adds 1. So it reaches this after a whole block without one. */
const AT_REST = 2;

/** An instruction at the top level of a unit, with all that is nested in it. */
interface Statement {
  readonly it: Instr;
  readonly values: readonly Instr[];
  /** The variables that it touches or writes. Its unit stands for the unit's own memory. */
  readonly touches: (Variable | TracedUnit)[];
  readonly writes: (Variable | TracedUnit)[];
  rests: boolean;
}

/** Whether a value comes of a variable's old one within its unit, as a phase does. A local variable may hide that. */
function growsFrom(value: Instr, state: Variable, layout: SynthLayout, unvisited: Set<Instr>): boolean {
  if (!unvisited.delete(value)) return false;
  if (value.variable && (value.variable === state || !layout.offsets.has(value.variable))) return true;
  return value.args.some((arg) => growsFrom(arg, state, layout, unvisited));
}

/** `made` gathers the values of the unit. */
function statementOf(it: Instr, unit: TracedUnit, layout: SynthLayout, made: Set<Instr>): Statement {
  const { settles } = unit.recording;
  const statement: Statement = {
    it,
    values: it.blocks.length === 0 ? it.args : [...capturesOf([it]).values],
    touches: [],
    writes: [],
    rests: !it.wide,
  };
  walk([it], (inner) => {
    const { op, args, variable } = inner;
    const ownMemory =
      op === 'store' || (op === 'load' && !isControl(inner)) || (op === 'call' && hasEffect(inner));
    const place = ownMemory ? unit : variable;
    if (place) statement.touches.push(place);
    if (place && op !== 'get' && op !== 'load') statement.writes.push(place);
    if (ownMemory) statement.rests &&= settles;
    else if (!variable) statement.rests &&= isPure(op) || op === 'if' || op === 'call' || op === 'load';
    else if (layout.offsets.has(variable) && op !== 'get' && !settles) {
      const replaces = op === 'set' || op === 'exchange';
      statement.rests &&= replaces && !growsFrom(args[0], variable, layout, new Set(made));
    }
    if (statement.rests && !settles) made.add(inner);
    // A frame is the thread's, so nothing made of its address may be kept.
    if (op !== 'call' && args.includes(FRAME)) statement.rests = false;
  });
  return statement;
}

/** Leaves `rests` on the statements that can all move ahead of the others, and that need nothing of those. */
function sift(statements: readonly Statement[]): void {
  const restless = new Set<Instr | Variable | TracedUnit>();
  const lasts = (value: Instr) => {
    const kind = markOf(value)?.kind;
    return !restless.has(value) && kind !== 'wire' && kind !== 'scratch';
  };
  const passed = new Set<Variable | TracedUnit>();
  const isRestless = (place: Variable | TracedUnit) => restless.has(place);
  const isPassed = (place: Variable | TracedUnit) => passed.has(place);
  const stir = (place: Variable | TracedUnit) => restless.add(place);
  const pass = (place: Variable | TracedUnit) => passed.add(place);
  const visit = (statement: Statement) => {
    const { it, values, touches, writes } = statement;
    statement.rests &&= values.every(lasts) && !touches.some(isRestless) && !writes.some(isPassed);
    if (statement.rests) return;
    restless.add(it);
    writes.forEach(stir);
    touches.forEach(pass);
  };
  for (let known = -1; known !== restless.size;) {
    known = restless.size;
    passed.clear();
    statements.forEach(visit);
  }
}

/** Records a statement, and makes `changed` true if it alters the synth's state. */
function watch(it: Instr, layout: SynthLayout, changed: Var<Bool>): void {
  const { variable: state, blocks } = it;
  if (blocks.length > 0) {
    const arms = blocks.map((arm) => record(() => arm.forEach((inner) => watch(inner, layout, changed))));
    return void put(copyOf(it, it.args, arms));
  }
  if (!state || it.op === 'get' || !layout.offsets.has(state)) return void put(it);
  const bits = (value: Instr) => (state.type === 'f32' ? operate('reinterpret', 'i32', value) : value);
  const before = bits(read(state));
  put(it);
  changed.set(changed.or(new Bool(operate('ne', 'bool', before, bits(read(state))))));
}

function skippable(block: Block, layout: SynthLayout, isLast: boolean): TracedUnit {
  const work = () => {
    const changed = variable(bool, false);
    for (const it of block) watch(it, layout, changed);
    when(changed, () => view(Synth, new Int(SYNTH)).calm.set(0));
  };
  const guarded = record(() => {
    const { calm } = view(Synth, new Int(SYNTH));
    when(calm.lt(AT_REST), () => {
      work();
      if (isLast) calm.set(calm.add(1));
    });
  });
  return { index: RESTING, recording: new Recording(), block: guarded };
}

function partsOf(block: Block): Block[] {
  const parts: Block[] = [];
  let size = Infinity;
  for (const it of block) {
    if (size > MOST_INSTRUCTIONS) [parts[parts.length], size] = [[], 0];
    parts[parts.length - 1].push(it);
    size += instructionCount([it]);
  }
  return parts;
}

/** The units without their resting work, after some that hold it. What the others need of it gets a place in `layout`. */
export function withRestingWorkApart(
  units: readonly TracedUnit[],
  layout: SynthLayout,
): readonly TracedUnit[] {
  const statementsOf = (unit: TracedUnit, block: Block) => {
    const made = new Set<Instr>();
    return block.map((it) => statementOf(it, unit, layout, made));
  };
  const byUnit = units.map((unit) => statementsOf(unit, unit.block));
  const streams = units.map((unit) => statementsOf(unit, unit.recording.stream?.body ?? []));
  for (const statement of streams.flat()) statement.rests = false;
  sift(units.flatMap((_, i) => [...byUnit[i], ...streams[i]]));
  const select = (statements: Statement[], rests: boolean) =>
    statements.filter((statement) => statement.rests === rests).map(({ it }) => it);
  const resting = select(byUnit.flat(), true);
  if (resting.filter((it) => !isControl(it)).length < LEAST_STATEMENTS) return units;

  const parts = partsOf(resting);
  const others = units.map((unit, i) => ({ ...unit, block: select(byUnit[i], false) }));
  const made = new Set<Instr | Variable | undefined>(
    resting.map((it) => (it.op === 'declare' ? it.variable : it)),
  );
  const remaining = [...others.flatMap(({ block }) => block), ...select(streams.flat(), false)];
  const apart = parts.map((part, i) => skippable(part, layout, i === parts.length - 1));
  for (const block of [...parts, remaining]) {
    const { values, variables } = capturesOf(block);
    for (const value of values) if (made.has(value) && !isControl(value)) layout.keep(value);
    for (const local of variables) if (made.has(local)) layout.keep(local);
  }
  return [...apart, ...others];
}
