/** Writes the scores that trials and peers play. Each ends at a given time. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { AddAction } from '../../../pgroup/tree.js';
import { ScoreFile } from '../../offline/score-file.js';
import { blob, encodeBundle, encodeMessage, int, string } from '../../osc/encode.js';
import { TICKS_PER_SECOND } from '../../protocol/words.js';
import { framed } from '../../transport/frames.js';
import type { ScoreWorkload, VoiceWorkload } from './workloads.js';

const [ROOT, GROUP, AFTER, FIRST_VOICE] = [0, 1, 2, 1000];
const PACKETS_PER_WRITE = 4096;

const newSynth = (def: string, id: number, group: number) =>
  encodeMessage('/s_new', [string(def), int(id), int(AddAction.tail), int(group)]);

/** The score may have been played before. */
const firstBundle = () => encodeBundle(0, [encodeMessage('/g_freeAll', [int(ROOT)])]);

/** supernova needs a message in the last bundle. */
const lastBundle = (seconds: number) => encodeBundle(seconds, [encodeMessage('/c_set', [int(0), int(0)])]);

/** Voices that end after `lifetime` seconds are started evenly, so that as many always play. */
export function* voiceScore(workload: VoiceWorkload, voices: number, lifetime: number, until: number) {
  yield firstBundle();
  for (const file of workload.files) yield encodeBundle(0, [encodeMessage('/d_recv', [blob(file)])]);
  yield encodeBundle(0, [encodeMessage('/p_new', [int(GROUP), int(AddAction.tail), int(ROOT)])]);
  if (workload.after) yield encodeBundle(0, [newSynth(workload.after, AFTER, ROOT)]);
  const step = lifetime === Infinity ? 0 : lifetime / voices;
  for (let i = 0; step === 0 ? i < voices : i * step < until; i++)
    yield encodeBundle(i * step, [newSynth(workload.voice, FIRST_VOICE + i, GROUP)]);
  yield lastBundle(until);
}

export function* cutScore({ path }: ScoreWorkload, until: number) {
  yield firstBundle();
  const score = new ScoreFile(path);
  try {
    while (score.next() && score.time <= until * TICKS_PER_SECOND)
      yield score.bytes.subarray(score.start, score.end);
  } finally {
    score.close();
  }
  yield lastBundle(until);
}

export function writeScore(path: string, bundles: Iterable<Buffer>): string {
  const file = openSync(path, 'w');
  const packets: Uint8Array[] = [];
  const flush = () => writeFileSync(file, Buffer.concat(packets.splice(0)));
  try {
    for (const bundle of bundles) if (packets.push(framed(bundle)) === PACKETS_PER_WRITE) flush();
    flush();
  } finally {
    closeSync(file);
  }
  return path;
}
