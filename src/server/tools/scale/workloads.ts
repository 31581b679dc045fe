/** What can be measured: a score, or voices of a def. */
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { SynthDefError, readSynthDefs } from '../../../dsp/synthdef.js';
import { ScoreFile } from '../../offline/score-file.js';
import { inPackage } from '../../package-folder.js';
import { TICKS_PER_SECOND } from '../../protocol/words.js';
import { UserError, messageOf } from '../../user-error.js';

export const MOST_VOICES = 2 ** 17;
const USUAL_VOICES = 256;

export interface ScoreWorkload {
  readonly name: string;
  readonly about: string;
  readonly path: string;
  /** In seconds. */
  readonly length: number;
}

/** Voices of one def in a parallel group, and perhaps one synth after them. */
export interface VoiceWorkload {
  readonly name: string;
  readonly about: string;
  readonly files: readonly Buffer[];
  readonly voice: string;
  readonly after?: string;
  readonly usualVoices: number;
}

export type Workload = ScoreWorkload | VoiceWorkload;

export const BUILT_IN: Record<string, Omit<VoiceWorkload, 'name' | 'files'>> = {
  sines: { voice: 'sine', usualVoices: 3072, about: 'sine oscillators that all write to one bus' },
  subtractive: {
    voice: 'subtractive',
    usualVoices: 512,
    about: 'a saw and a pulse through a moving resonant filter',
  },
  notes: {
    voice: 'note',
    usualVoices: 1024,
    about: 'filtered notes of 0.2 s, each replaced as it ends',
  },
  mastered: {
    voice: 'subtractive',
    after: 'master',
    usualVoices: 256,
    about: 'subtractive voices, then one synth of reverbs, a 24-band compressor and a limiter',
  },
};

const read = (def: string) => readFileSync(inPackage(`workloads/${def}.scsyndef`));

function builtIn(name: string): VoiceWorkload {
  const { voice, after } = BUILT_IN[name];
  return { name, ...BUILT_IN[name], files: (after ? [voice, after] : [voice]).map(read) };
}

function holdsDefs(path: string): boolean {
  // A pipe could not be played again for each trial.
  if (!statSync(path).isFile()) throw new Error('it is not a file');
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(4)];
  readSync(file, start);
  closeSync(file);
  return start.toString() === 'SCgf';
}

function defsOf(path: string): VoiceWorkload[] {
  const bytes = readFileSync(path);
  const defs = readSynthDefs(bytes);
  if (defs.length === 0) throw new SynthDefError('it holds no def');
  const about = `voices of a def of ${basename(path)}, with its default controls`;
  return defs.map(({ name }) => ({ name, about, files: [bytes], voice: name, usualVoices: USUAL_VOICES }));
}

function scoreOf(path: string): ScoreWorkload {
  const score = new ScoreFile(path);
  try {
    while (score.next());
  } finally {
    score.close();
  }
  if (score.time === 0) throw new UserError(`${score.name} has no length: it has no bundle after time 0`);
  return { name: basename(path), about: 'a score', path, length: score.time / TICKS_PER_SECOND };
}

/** A file of several defs makes a workload of each. */
export function findWorkloads(word: string): Workload[] {
  if (Object.hasOwn(BUILT_IN, word)) return [builtIn(word)];
  try {
    return holdsDefs(word) ? defsOf(word) : [scoreOf(word)];
  } catch (error) {
    if (error instanceof UserError)
      throw new UserError(`${error.message} (scale takes binary scores and SynthDef files)`);
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
      throw new UserError(`cannot read '${word}': ${messageOf(error)}`);
    throw new UserError(`'${word}' is neither a file nor one of ${Object.keys(BUILT_IN).join(', ')}`);
  }
}
