/** SuperCollider's wavetable format: each entry is a line's value at 0 and its slope, to be read from 1 to 2. */
import { type Float, type Floats, type Int, type IntLike, cell, f32, f64, i32 } from '../../wasm/index.js';
import { PHASE_PER_ENTRY, SINE_TABLE_SIZE } from './phase.js';
import { table } from './tables.js';

const ENTRY_BYTES = 8;

function readLine({ address }: Floats, bytes: Int, position: Float): Float {
  // One load fetches both, which halves what a vector must gather. A constant address goes in the load itself.
  const line = (address.constant ? cell(f64, bytes, address.constant) : cell(f64, address.add(bytes))).get();
  return line.lowWord().asFloat().add(line.highWord().asFloat().mul(position));
}

export const readWavetableEntry = (wavetable: Floats, entry: Int, position: Float): Float =>
  readLine(wavetable, entry.shl(Math.log2(ENTRY_BYTES)), position);

export function readWavetable(wavetable: Floats, entryMask: IntLike, phase: Int): Float {
  const bytes = phase.shr(Math.log2(PHASE_PER_ENTRY / ENTRY_BYTES)).and(i32(entryMask).mul(ENTRY_BYTES));
  const position = phase
    .and(PHASE_PER_ENTRY - 1)
    .shl(7)
    .or(f32(1).bits())
    .asFloat();
  return readLine(wavetable, bytes, position);
}

/** A constant table in that format, from the values at both ends of each entry. */
export function wavetable(name: string, entries: number, ends: (entry: number) => number[]): () => Floats {
  let line: number[];
  return table(name, 2 * entries, (index) => {
    if (index % 2 === 1) return line[1] - line[0];
    line = ends(index >> 1);
    return 2 * line[0] - line[1];
  });
}

export const sineEntry = (entry: number): number =>
  Math.fround(Math.sin((entry % SINE_TABLE_SIZE) * ((2 * Math.PI) / SINE_TABLE_SIZE)));

const sineWavetable = wavetable('sines', SINE_TABLE_SIZE, (entry) => [
  sineEntry(entry),
  sineEntry(entry + 1),
]);

/** The sine of a phase with scsynth's very bits. */
export function tabulatedSineOf(phase: Int): Float {
  return readWavetable(sineWavetable(), SINE_TABLE_SIZE - 1, phase);
}
