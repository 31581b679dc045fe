/** Pitches and levels, rounded step by step as in scsynth, so that a note gives the very same frequency. */
import type { Float } from '../../wasm/index.js';
import { exp2, log10, log2, pow } from './exponential.js';

const A4 = { hertz: 440, note: 69, octave: 4.75 };
const OCTAVES_PER_SEMITONE = 0.083333333333;
const PER_A4 = 0.0022727272727;

export const midiratio = (semitones: Float): Float => exp2(semitones.mul(OCTAVES_PER_SEMITONE));
export const ratiomidi = (ratio: Float): Float => log2(ratio).mul(12);
export const midicps = (note: Float): Float => midiratio(note.sub(A4.note)).mul(A4.hertz);
export const cpsmidi = (hertz: Float): Float => ratiomidi(hertz.mul(PER_A4)).add(A4.note);
export const octcps = (octave: Float): Float => exp2(octave.sub(A4.octave)).mul(A4.hertz);
export const cpsoct = (hertz: Float): Float => log2(hertz.mul(PER_A4)).add(A4.octave);
export const dbamp = (decibels: Float): Float => pow(10, decibels.mul(0.05));
export const ampdb = (amplitude: Float): Float => log10(amplitude).mul(20);
