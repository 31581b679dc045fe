/** KeyTrack: the major or minor key whose profile has best matched the power of the twelve pitch classes. */
import { f32, floats, i32, kernel, pow, repeatInVectors, series, ugen } from '../kit.js';
import { bestOf, matrix } from './arrays.js';
import { bandRate, binsOf, heldBetweenFrames, powersOf } from './bins.js';

const FFT_SIZE = 4096;
const BINS = FFT_SIZE / 4;
const [LOWEST_NOTE, HIGHEST_NOTE] = [33, 92];
const HARMONICS = 6;
const CLASSES = 12;

/** The weight of each semitone above the tonic, in major and in minor. */
const PROFILES = [
  [5, 0, 3.5, 0, 4.5, 4, 0, 4.5, 0, 3.5, 0, 4],
  [5, 0, 3.5, 4.5, 0, 4, 0, 4.5, 3.5, 0, 0, 4],
];
const KEYS = PROFILES.length * CLASSES;

/** Harmonic n of each note counts 1/n, shared between the two bins around it. */
const pitchClasses = matrix('pitch classes', () => {
  const rows = Array.from({ length: CLASSES }, () => series(BINS, () => 0));
  for (let note = LOWEST_NOTE; note <= HIGHEST_NOTE; note++) {
    for (let n = 1; n <= HARMONICS; n++) {
      const place = (n * 440 * 2 ** ((note - 69) / 12) * FFT_SIZE) / bandRate();
      for (const bin of [Math.floor(place), Math.floor(place) + 1])
        rows[note % CLASSES][bin] += (1 - Math.abs(place - bin)) / n;
    }
  }
  return rows;
});

const keyProfiles = matrix('key profiles', () =>
  PROFILES.flatMap((profile) =>
    profile.map((_, tonic) => series(CLASSES, (pitch) => profile[(pitch + CLASSES - tonic) % CLASSES])),
  ),
);

const likeliestKey = kernel(
  'KeyTrack',
  [i32, f32, i32, f32, f32],
  f32,
  (frame, chain, memory, keyDecay, chromaLeak) => {
    const bins = binsOf(frame, chain, 'complex', BINS);
    const [chroma, scores, fresh] = [floats(memory), floats(memory).from(CLASSES), bins.spare];
    pitchClasses(powersOf(bins, BINS), fresh, CLASSES);
    repeatInVectors(CLASSES, (i) => chroma.at(i).set(chroma.at(i).mul(chromaLeak).add(fresh.at(i))));

    // Scores fall to a hundredth in `keyDecay` seconds, if frames overlap by half.
    const frames = keyDecay.div(FFT_SIZE / 2 / bandRate()).max(0.001);
    const keyLeak = pow(0.01, frames.divInto(1));
    keyProfiles(chroma, fresh, KEYS);
    repeatInVectors(KEYS, (i) => scores.at(i).set(scores.at(i).mul(keyLeak).add(fresh.at(i))));
    return f32(bestOf(KEYS, (key) => scores.at(key), 0));
  },
);

export const KeyTrack = ugen(
  'KeyTrack',
  { rates: 'kr', inputs: ['chain', 'keydecay', 'chromaleak'] },
  (u, { chain, keydecay, chromaleak }) => {
    const memory = u.memory(4 * (CLASSES + KEYS));
    return heldBetweenFrames(u, chain, () => likeliestKey(u.frame, chain, memory, keydecay, chromaleak));
  },
);
