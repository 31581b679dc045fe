import { ANY, Claim, ClaimAccess, NO_CONTROL, Space } from '../memory/footprint.js';
import { Def, Mapping, Node, Setting, Synth } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { DoneAction } from './done-actions.js';
import { wordsOf } from './outline.js';

/** Numbers that are equal modulo this share a row, which can only add conflicts. */
const NUMBERS = 4096;
/** Each space has a row for each number, one for the uses of unknown numbers, and one for all its uses. */
const [UNKNOWN_ROW, ALL_ROW, ROWS] = [NUMBERS, NUMBERS + 1, NUMBERS + 2];
const ROW_WORDS = 4;
/** Levels count on from plan to plan, so that the table need not be cleared, until they get this high. */
const HIGHEST_LEVEL = 2 ** 29;
/** What `visit` says of a synth that must keep its place against all others. */
const BARRIER = 2 ** 30 - 1;

const [MANTISSA_BITS, EXPONENT_BIAS] = [23, 127];

/** The float with these bits, if it is a whole number from 0 up to 2^23; or `ANY`. V8 might box a float. */
function wholeNumber(bits: number): number {
  if (bits === 0) return 0;
  const shift = MANTISSA_BITS + EXPONENT_BIAS - (bits >> MANTISSA_BITS);
  if (shift < 1 || shift > MANTISSA_BITS) return ANY;
  const mantissa = (bits & ((1 << MANTISSA_BITS) - 1)) | (1 << MANTISSA_BITS);
  return mantissa & ((1 << shift) - 1) ? ANY : mantissa >> shift;
}

/**
 * Gives each synth of a serial stretch a level: one more than the highest among the earlier synths that it
 * conflicts with. So synths of one level commute, and running level after level keeps the serial result.
 * Audio thread only. A closure for speed, like the outline.
 */
export function createConflicts({ heap, config }: World) {
  const words = heap.i32;
  const [DEF, SYNTH, MAPPED, STRAYED] = wordsOf(Node.def, Node.synth, Synth.mapped, Synth.strayed);
  const [FOOTPRINT, SETTINGS, CONTROLS] = wordsOf(Def.footprint, Def.settingsOffset, Def.controlCount);
  const [SPACE, ACCESS, COUNT] = wordsOf(Claim.space, Claim.access, Claim.count);
  const [CONTROL, OFFSET, FIXED] = wordsOf(Claim.control, Claim.offset, Claim.fixed);
  const [VALUE, MAPPING, BUS] = wordsOf(Setting.value, Setting.mapping, Setting.bus);
  const [CLAIM_WORDS, SETTING_WORDS] = [Claim.bytes >> 2, Setting.bytes >> 2];
  const { read: READ, add: ADD, write: WRITE } = ClaimAccess;
  const { none: END, buffers: BUFFERS, random: RANDOM, nodes: NODES } = Space;
  const { buffers } = config;

  /** For each row and kind of access, the highest level that such an access must follow. */
  const table = new Int32Array(NODES * ROWS * ROW_WORDS);
  /** The level before the stretch, that of its last barrier, and its highest so far. */
  let [base, floor, top] = [0, 0, 0];
  let generatorsMatter = false;

  function note(row: number, access: number, level: number): void {
    const at = row * ROW_WORDS;
    if (access !== READ && table[at + READ] < level) table[at + READ] = level;
    if (access !== ADD && table[at + ADD] < level) table[at + ADD] = level;
    if (table[at + WRITE] < level) table[at + WRITE] = level;
  }

  /** With a `level` of 0, returns the highest level that this use must follow. With any other, notes the use. */
  function use(space: number, access: number, first: number, count: number, level: number): number {
    const rows = space * ROWS;
    if (level !== 0) {
      note(rows + ALL_ROW, access, level);
      if (first < 0) note(rows + UNKNOWN_ROW, access, level);
      else for (let i = 0; i < count; i++) note(rows + ((first + i) & (NUMBERS - 1)), access, level);
      return 0;
    }
    if (first < 0) return table[(rows + ALL_ROW) * ROW_WORDS + access];
    let after = table[(rows + UNKNOWN_ROW) * ROW_WORDS + access];
    for (let i = 0; i < count; i++)
      after = Math.max(after, table[(rows + ((first + i) & (NUMBERS - 1))) * ROW_WORDS + access]);
    return after;
  }

  function numberOf(claim: number, synth: number, settings: number): number {
    if (words[claim + CONTROL] === NO_CONTROL) return words[claim + OFFSET];
    const setting = settings + words[claim + CONTROL] * SETTING_WORDS;
    if (words[setting + MAPPING] !== Mapping.none || words[claim + FIXED] & words[synth + STRAYED])
      return ANY;
    const value = wholeNumber(words[setting + VALUE]);
    return value === ANY ? ANY : value + words[claim + OFFSET];
  }

  /** As `use`, for a claim whose number is `first`. */
  function useClaim(claim: number, first: number, level: number): number {
    const space = words[claim + SPACE];
    if (space === NODES) {
      // Clients hear of pauses in the order of their events, but of ends in the order of the tree.
      if (first === DoneAction.pauseSelf) return use(Space.messages, WRITE, ANY, 1, level);
      return first === 0 || first === DoneAction.freeSelf ? 0 : BARRIER;
    }
    if (space === RANDOM && !generatorsMatter) return 0;
    // A number past the last buffer means a LocalBuf or buffer 0.
    const known = space === BUFFERS && first >= buffers ? 0 : first;
    return use(space, words[claim + ACCESS], known, words[claim + COUNT], level);
  }

  /** As `use`, for all that a synth touches. */
  function visit(node: number, level: number): number {
    const def = words[node + DEF] >> 2;
    const synth = words[node + SYNTH] >> 2;
    const settings = synth + (words[def + SETTINGS] >> 2);
    let after = 0;
    for (let claim = words[def + FOOTPRINT] >> 2; words[claim + SPACE] !== END; claim += CLAIM_WORDS)
      after = Math.max(after, useClaim(claim, numberOf(claim, synth, settings), level));
    if (words[synth + MAPPED] === 0) return after;
    for (let control = 0; control < words[def + CONTROLS]; control++) {
      const setting = settings + control * SETTING_WORDS;
      if (words[setting + MAPPING] === Mapping.none) continue;
      const space = words[setting + MAPPING] === Mapping.audioBus ? Space.audioBuses : Space.controlBuses;
      after = Math.max(after, use(space, READ, words[setting + BUS], 1, level));
    }
    return after;
  }

  /** Starts a stretch. Unless `seeded`, nobody can tell from which generator a synth draws. */
  function begin(seeded: boolean): void {
    if (top > HIGHEST_LEVEL) {
      table.fill(0);
      top = 0;
    }
    base = floor = top;
    generatorsMatter = seeded;
  }

  /** The level of the stretch's next synth, counted from 1. That of a barrier, which is alone there, is negated. */
  function place(node: number): number {
    const after = visit(node >> 2, 0);
    if (after === BARRIER) {
      floor = ++top;
      return base - top;
    }
    const level = Math.max(after, floor) + 1;
    visit(node >> 2, level);
    top = Math.max(top, level);
    return level - base;
  }

  return { begin, place };
}
