/** What one synth touches, given its def's footprint and its controls as they stand. */
import { ANY, Claim, ClaimAccess, NO_CONTROL, Space } from '../memory/footprint.js';
import { Def, Mapping, Node, Setting, Synth } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { DoneAction } from './done-actions.js';
import { wordsOf } from './words-of.js';

/** Numbers that are equal modulo this count as the same, which can only add conflicts. */
const NUMBERS = 4096;
/** Two more numbers in each space: for a thing that may be any, and for all things together. */
export const [UNKNOWN, ALL] = [NUMBERS, NUMBERS + 1];
const [NUMBER_SHIFT, SPACE_SHIFT] = [2, 15];

/** A use is one word: a `Space`, the number of a thing in it, and a `ClaimAccess`. */
export const useOf = (space: number, number: number, access: number) =>
  (space << SPACE_SHIFT) | (number << NUMBER_SHIFT) | access;
export const spaceOf = (use: number) => use >> SPACE_SHIFT;
export const numberOf = (use: number) => (use & ((1 << SPACE_SHIFT) - 1)) >> NUMBER_SHIFT;
export const accessOf = (use: number) => use & ((1 << NUMBER_SHIFT) - 1);

export const MOST_USES = 2048;
/** In place of a count of uses: the synth must keep its place against all others. */
export const BARRIER = -1;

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
 * Returns a function that lists the uses of a synth's node, and counts them. Unless `seeded`, nobody can
 * tell from which generator a synth draws. Audio thread only. A closure for speed, like the outline.
 */
export function createUseLister({ heap, config }: World) {
  const words = heap.i32;
  const [DEF, SYNTH, MAPPED, STRAYED] = wordsOf(Node.def, Node.synth, Synth.mapped, Synth.strayed);
  const [FOOTPRINT, SETTINGS, CONTROLS] = wordsOf(Def.footprint, Def.settingsOffset, Def.controlCount);
  const [SPACE, ACCESS, COUNT] = wordsOf(Claim.space, Claim.access, Claim.count);
  const [CONTROL, OFFSET, FIXED] = wordsOf(Claim.control, Claim.offset, Claim.fixed);
  const [VALUE, MAPPING, BUS] = wordsOf(Setting.value, Setting.mapping, Setting.bus);
  const [CLAIM_WORDS, SETTING_WORDS] = [Claim.bytes >> 2, Setting.bytes >> 2];
  const { buffers } = config;

  function firstOf(claim: number, synth: number, settings: number): number {
    if (words[claim + CONTROL] === NO_CONTROL) return words[claim + OFFSET];
    const setting = settings + words[claim + CONTROL] * SETTING_WORDS;
    if (words[setting + MAPPING] !== Mapping.none || words[claim + FIXED] & words[synth + STRAYED])
      return ANY;
    const value = wholeNumber(words[setting + VALUE]);
    return value === ANY ? ANY : value + words[claim + OFFSET];
  }

  function addMappings(uses: Int32Array, count: number, settings: number, controls: number): number {
    for (let at = settings; at < settings + controls * SETTING_WORDS; at += SETTING_WORDS) {
      if (words[at + MAPPING] === Mapping.none) continue;
      if (count === MOST_USES) return BARRIER;
      const space = words[at + MAPPING] === Mapping.audioBus ? Space.audioBuses : Space.controlBuses;
      uses[count++] = useOf(space, words[at + BUS] & (NUMBERS - 1), ClaimAccess.read);
    }
    return count;
  }

  return function listUses(node: number, uses: Int32Array, seeded: boolean): number {
    const def = words[(node >> 2) + DEF] >> 2;
    const synth = words[(node >> 2) + SYNTH] >> 2;
    const settings = synth + (words[def + SETTINGS] >> 2);
    let count = 0;
    for (let claim = words[def + FOOTPRINT] >> 2; words[claim + SPACE] !== Space.none; claim += CLAIM_WORDS) {
      const space = words[claim + SPACE];
      const access = words[claim + ACCESS];
      const things = words[claim + COUNT];
      let first = firstOf(claim, synth, settings);
      if (count + things > MOST_USES) return BARRIER;
      if (space === Space.nodes) {
        // These touch no other synth before the block is over.
        if (first !== DoneAction.freeGroup && (first < 0 || first > DoneAction.freeSelf)) return BARRIER;
      } else if (space === Space.random || space === Space.messages) {
        if (seeded || space === Space.messages) uses[count++] = useOf(space, 0, access);
      } else if (first < 0) uses[count++] = useOf(space, UNKNOWN, access);
      else {
        // A number past the last buffer means a LocalBuf or buffer 0.
        if (space === Space.buffers && first >= buffers) first = 0;
        for (let i = 0; i < things; i++) uses[count++] = useOf(space, (first + i) & (NUMBERS - 1), access);
      }
    }
    return words[synth + MAPPED] === 0 ? count : addMappings(uses, count, settings, words[def + CONTROLS]);
  };
}
