/** The music: bells over slow chords, all in one parallel group, and a hall that hears their sum. */
import { readFileSync } from 'node:fs';

const [ROOT, VOICES, HALL] = [0, 1, 2];
const [ADD_TO_HEAD, ADD_TO_TAIL] = [0, 1];
const STEP = 0.1875;
const BAR = 16 * STEP;

/** MIDI notes, the bass first. */
const CHORDS = [
  [38, 57, 61, 64, 66],
  [35, 54, 57, 62, 66],
  [31, 54, 59, 62, 69],
  [33, 52, 59, 62, 64],
  [38, 57, 61, 64, 69],
];
/** Places among a chord's upper notes, over two octaves. */
const ARPEGGIO = [0, 2, 3, 5, 1, 4, 6, 3, 7, 5, 2, 4, 6, 3, 1, 4];

export const SECONDS = CHORDS.length * BAR + 4;

export const loadInstruments = ['/d_recv', readFileSync(new URL('instruments.scsyndef', import.meta.url))];

function note(seconds, instrument, pitch, controls) {
  const freq = 440 * 2 ** ((pitch - 69) / 12);
  const settings = Object.entries({ freq, ...controls }).flat();
  return { seconds, message: ['/s_new', instrument, -1, ADD_TO_HEAD, VOICES, ...settings] };
}

function pads(start, chord) {
  const detunings = [-0.09, -0.03, 0.04, 0.1];
  return chord.flatMap((pitch) =>
    detunings.map((detune) =>
      note(start, 'pad', pitch + detune, { amp: 0.035, pan: detune * 8, length: BAR }),
    ),
  );
}

function bells(start, [, ...upper], places) {
  return places.map((place, step) =>
    note(start + step * STEP, 'bell', upper[place % 4] + (place < 4 ? 12 : 24), {
      amp: step % 3 === 0 ? 0.2 : 0.11,
      pan: Math.sin(step * 2.4) * 0.8,
      decay: 3 - place / 4,
    }),
  );
}

/** OSC messages with their times, in order. */
export const events = [
  { seconds: 0, message: ['/p_new', VOICES, ADD_TO_HEAD, ROOT] },
  { seconds: 0, message: ['/s_new', 'hall', HALL, ADD_TO_TAIL, ROOT, 'length', SECONDS] },
  ...CHORDS.flatMap((chord, bar) => [
    ...pads(bar * BAR, chord),
    ...bells(bar * BAR, chord, bar < CHORDS.length - 1 ? ARPEGGIO : [0, 1, 2, 3, 4, 5, 7]),
  ]).map((event) => ({ ...event, seconds: event.seconds + STEP })),
  { seconds: SECONDS, message: ['/g_freeAll', ROOT] },
];
