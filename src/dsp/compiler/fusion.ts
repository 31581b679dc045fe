/**
 * Decides which sample loops share one loop, and in what order everything runs.
 *
 * A block is a row of slots: work done once (even slots) alternates with loops (odd slots). Each piece goes
 * to the earliest slot that its needs allow, so the per-block work of many units gathers ahead of one loop.
 */
import type { Instr, Variable } from '../../wasm/ir.js';
import type { LoopShape } from '../../wasm/loops.js';
import type { Wire } from '../builder/marks.js';
import type { Access, Resource } from '../builder/recording.js';
import type { LoopTraits, Piece } from './pieces.js';

/** One piece of per-block work, or one loop of fused pieces. */
export interface Step {
  readonly pieces: Piece[];
  /** Set for a loop. */
  readonly shape?: LoopShape;
}

/** Instructions per loop. Past this, values spill. */
const MOST_INSTRUCTIONS = { samples: 56, voices: 160, scalar: 160 } as const;
const MOST_STATE_VARIABLES = 8;
/** A stateless piece this small rides along in a loop of any shape, to spare a trip through memory. */
const LIGHT = 12;
/**
 * Across samples, the cycles from a loop's inputs to its outputs. With a longer chain the processor cannot overlap
 * one turn with the next, which costs more than a wire does.
 */
const MOST_LATENCY = 32;
const MOST_OPERANDS = 12;
/** How far back a piece may move. Further would keep too many wires alive. */
const REACH = 12;

const isLoop = (slot: number) => slot % 2 === 1;
const loopsOf = (step: Step): LoopTraits[] => step.pieces.flatMap((piece) => piece.loop ?? []);
const isFragile = (loop: LoopTraits) => loop.fallback !== loop.shape;

function fits(loop: LoopTraits, step: Step, shape: LoopShape): boolean {
  const all = [...loopsOf(step), loop];
  const total = (measure: 'size' | 'latency') => all.reduce((sum, each) => sum + each[measure], 0);
  // A moving ramp must not send a delay line, which is fast only while steady, down its slow path.
  const spoils = all.some(isFragile) && all.some((each) => each.steady && !isFragile(each));
  const operands = new Set(all.flatMap((each) => [...each.operands])).size;
  const stalls = shape === 'samples' && (total('latency') > MOST_LATENCY || operands > MOST_OPERANDS);
  if (spoils || stalls) return false;
  return (
    total('size') <= MOST_INSTRUCTIONS[shape] &&
    all.flatMap((each) => each.state).length <= MOST_STATE_VARIABLES
  );
}

type Need = Instr | Variable | Wire;

class Scheduler {
  readonly #slots: Step[][] = [[]];
  /** The slot that defines a value, or that last touched a variable or wrote a wire. */
  readonly #placed = new Map<Need, number>();
  readonly #lastUse = new Map<`${Resource} ${Access}`, number>();
  readonly #readers = new Map<Wire, Piece[]>();

  constructor(units: readonly Piece[][]) {
    for (const piece of units.flat()) {
      // Few values are needed by another piece, and only those are followed.
      piece.needs.values.forEach((value) => this.#placed.set(value, 0));
      for (const wire of piece.needs.streamed) {
        const readers = this.#readers.get(wire) ?? [];
        readers.push(piece);
        this.#readers.set(wire, readers);
      }
    }
    for (const pieces of units) if (pieces.length > 0) this.#placeUnit(pieces);
  }

  get steps(): Step[] {
    return this.#slots.flat();
  }

  #placeUnit(pieces: readonly Piece[]): void {
    const { uses } = pieces[0].unit.recording;
    let slot = 0;
    for (const [resource, access] of uses) {
      for (const other of ['read', 'add', 'write'] as const) {
        if (other !== access || access === 'write')
          slot = Math.max(slot, this.#lastUse.get(`${resource} ${other}`) ?? 0);
      }
    }
    for (const piece of pieces) slot = this.#place(piece, slot);
    for (const [resource, access] of uses) {
      this.#lastUse.set(
        `${resource} ${access}`,
        Math.max(slot, this.#lastUse.get(`${resource} ${access}`) ?? 0),
      );
    }
  }

  /** Places a piece after all of slot `after` so far, and returns its slot. */
  #place(piece: Piece, after: number): number {
    const { values, variables, addressed, streamed } = piece.needs;
    const slotOf = (need: Need) => this.#placed.get(need) ?? 0;
    const past = (slot: number) => (isLoop(slot) ? slot + 1 : slot);
    let slot = Math.max(past(after), this.#slots.length - REACH);
    const follow = (need: Need) => (slot = Math.max(slot, past(slotOf(need))));
    values.forEach(follow);
    variables.forEach(follow);
    addressed.forEach(follow);
    streamed.forEach((wire) => (slot = Math.max(slot, slotOf(wire))));

    slot = piece.loop ? this.#chooseLoop(piece, piece.loop, slot) : past(slot);
    while (this.#slots.length <= slot) this.#slots.push([]);
    const steps = this.#slots[slot];
    if (piece.loop && steps.length > 0) steps[0].pieces.push(piece);
    else steps.push({ pieces: [piece], shape: piece.loop?.shape });

    this.#note(piece, slot);
    return slot;
  }

  #note({ block, needs, unit }: Piece, slot: number): void {
    const note = (made: Need) => this.#placed.set(made, slot);
    needs.variables.forEach(note);
    needs.written.forEach(note);
    needs.addressed.forEach((wire) => wire.owner === unit.index && note(wire));
    for (let i = 0; i < block.length; i++) {
      const it = block[i];
      if (this.#placed.has(it)) note(it);
      else if (it.op === 'declare' && it.variable) note(it.variable);
    }
  }

  #chooseLoop(piece: Piece, loop: LoopTraits, earliest: number): number {
    for (let slot = earliest | 1; ; slot += 2) {
      const step = this.#slots.at(slot)?.at(0);
      if (!step?.shape) return slot;
      const suits = step.shape === loop.shape || (slot === earliest && this.#leadsTo(piece, step.shape, 3));
      if (suits && fits(loop, step, step.shape)) return slot;
    }
  }

  /** Whether a piece is light and stateless, and feeds a loop of that shape through at most `depth` like itself. */
  #leadsTo(piece: Piece, shape: LoopShape, depth: number): boolean {
    if (!piece.loop?.free || piece.loop.size > LIGHT || depth === 0) return false;
    const readers = [...piece.needs.written].flatMap((wire) => this.#readers.get(wire) ?? []);
    return readers.some((reader) => reader.loop?.shape === shape || this.#leadsTo(reader, shape, depth - 1));
  }
}

export function fuse(units: readonly Piece[][]): Step[] {
  return new Scheduler(units).steps;
}
