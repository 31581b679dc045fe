// The traffic of a busy concert, for any of the three servers. The soak plays it, and so do tests.
import { type Command, bundle, float } from './score.js';
import type { Client } from './server.js';
import { ar, controls, env, kr, synthDef } from './synthdef.js';

export const NOTES_PER_SECOND = 1000;
export const GROUPS = [1, 2, 3];
const [VOICES, NOTES, EFFECTS] = GROUPS;
const [FIRST_VOICE, FIRST_NOTE, NOTE_IDS] = [1000, 100_000, 100_000];
const SAMPLE = 0;

const pitch = (i: number) => float(55 * 2 ** ((i % 61) / 12) + (i % 100) / 100);
const place = (i: number) => float((i % 17) / 8 - 1);

/** Each `version` has other constants, and so other code. */
export const noteDef = (version: number) =>
  synthDef('note', () => {
    const { freq, pan } = controls({ freq: 440, pan: 0 });
    const level = ar('EnvGen', 1, 1, 0, 1, 2, env([0, 1, 0], [0.005, 0.2], -4));
    const tone = ar('LPF', ar('VarSaw', freq, 0, 0.2), freq.mul(4 + version / 4096));
    const both = ar.multi(2, 'Pan2', tone.mul(level), pan, 0.002);
    ar('OffsetOut', 0, both);
  });

const voice = synthDef('voice', () => {
  const { freq, pan } = controls({ freq: 440, pan: 0 });
  const cutoff = kr('SinOsc', freq.mul(0.002), 0).madd(2000, 2500);
  const tone = ar('RLPF', ar('Saw', freq).add(ar('Pulse', freq.mul(1.006), 0.4)), cutoff, 0.3);
  ar('Out', 0, ar.multi(2, 'Pan2', ar('LeakDC', tone, 0.995), pan, 0.002));
});

/** Plays the sample, and reports the level of the mix 50 times a second. */
const monitor = synthDef('monitor', () => {
  ar('Out', 0, ar('PlayBuf', SAMPLE, 1, 1, 0, 1, 0).mul(0.01));
  const level = kr('Amplitude', kr('A2K', ar('In', 0)), 0.01, 0.1);
  kr('SendTrig', kr('Impulse', 50, 0), 0, level);
});

/** To be sent one by one, each after the last is done. */
export const setUp = (voices: number): Command[][] => [
  [noteDef(0), voice, monitor].map((def) => ['/d_recv', def]),
  [['/b_alloc', SAMPLE, 48000, 1]],
  [
    ['/p_new', VOICES, 1, 0],
    ['/p_new', NOTES, 1, 0],
    ['/g_new', EFFECTS, 1, 0],
    ['/s_new', 'monitor', 10, 1, EFFECTS],
  ],
  Array.from({ length: voices }, (_, i) => [
    '/s_new',
    'voice',
    FIRST_VOICE + i,
    1,
    VOICES,
    'freq',
    pitch(i),
    'pan',
    place(i),
  ]),
];

/** The bundle of note `i`, which ends by itself. Every tenth also retunes a voice. */
export function note(i: number, time: number | 'now', voices: number): Buffer {
  const start: Command = [
    '/s_new',
    'note',
    FIRST_NOTE + (i % NOTE_IDS),
    0,
    NOTES,
    'freq',
    pitch(i),
    'pan',
    place(i),
  ];
  if (i % 10 !== 0 || voices === 0) return bundle(time, start);
  return bundle(time, start, ['/n_set', FIRST_VOICE + ((i / 10) % voices), 'freq', pitch(i)]);
}

export const reloadSample = (path: string): Command => ['/b_allocRead', SAMPLE, path];

/** What our server answers to /metrics. */
export async function metricsOf(client: Client): Promise<Record<string, number>> {
  const [, ...pairs] = await client.ask('/metrics.reply', '/metrics');
  return Object.fromEntries(pairs.flatMap((name, i) => (i % 2 === 0 ? [[name, Number(pairs[i + 1])]] : [])));
}
