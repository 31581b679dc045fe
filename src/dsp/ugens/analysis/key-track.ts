/** KeyTrack: the major or minor key whose profile has lately best matched the power of the twelve pitch classes. */
import { f32, floats, i32, kernel, pow, repeat, table, ugen, variable } from '../kit.js';
import { heldMeasure, nominalRate, readPowers } from './frames.js';
import { indexOfGreatest } from './reductions.js';

const FFT_SIZE = 4096;
const [LOWEST_NOTE, NOTES, HARMONICS] = [33, 60, 6];
/** Above the highest harmonic. */
const BINS = 928;
const [CLASSES, KEYS] = [12, 24];

/** Major and minor: the weight of each semitone above the tonic. Temperley's, for the notes of the scale only. */
const PROFILES = [
  [5, 0, 3.5, 0, 4.5, 4, 0, 4.5, 0, 3.5, 0, 4],
  [5, 0, 3.5, 4.5, 0, 4, 0, 4.5, 3.5, 0, 0, 4],
];

/** Where each harmonic of each note lies, in bins. */
const partials = table('KeyTrack partials', NOTES * HARMONICS, (index) => {
  const hertz = 440 * 2 ** ((LOWEST_NOTE + Math.floor(index / HARMONICS) - 69) / 12);
  return (hertz * ((index % HARMONICS) + 1) * FFT_SIZE) / nominalRate();
});

/** `memory` holds the power of each pitch class, and then the score of each key. */
const likeliestKey = kernel(
  'KeyTrack',
  [i32, f32, i32, f32, f32],
  f32,
  (frame, chain, memory, keydecay, chromaleak) => {
    const { powers } = readPowers(frame, chain, 'complex', BINS);
    const [chroma, scores] = [floats(memory), floats(memory).from(CLASSES)];
    repeat(CLASSES, (pitchClass) => chroma.at(pitchClass).set(chroma.at(pitchClass).mul(chromaleak)));
    repeat(NOTES, (note) => {
      const sum = variable(f32);
      for (let harmonic = 0; harmonic < HARMONICS; harmonic++) {
        const place = partials().at(note.mul(HARMONICS), harmonic).get();
        const [near, share] = [powers.from(i32(place)), place.sub(place.trunc())];
        const power = near.at(0).mul(share.subFrom(1)).add(near.at(1).mul(share));
        sum.set(sum.add(power.mul(1 / (harmonic + 1))));
      }
      const total = chroma.at(note.add(LOWEST_NOTE).rem(CLASSES));
      total.set(total.add(sum));
    });

    const framesToForget = keydecay.mul(nominalRate() / (FFT_SIZE / 2)).max(0.001);
    const leak = pow(f32(0.01), framesToForget.divInto(1));
    repeat(CLASSES, (tonic) =>
      PROFILES.forEach((profile, mode) => {
        const terms = profile.flatMap((weight, step) =>
          weight ? [chroma.at(tonic.add(step).rem(CLASSES)).mul(weight)] : [],
        );
        const score = scores.at(tonic, mode * CLASSES);
        score.set(score.mul(leak).add(terms.reduce((sum, term) => sum.add(term))));
      }),
    );
    return f32(indexOfGreatest(scores.address, KEYS));
  },
);

export const KeyTrack = ugen(
  'KeyTrack',
  { rates: 'kr', inputs: ['chain', 'keydecay', 'chromaleak'] },
  (u, { chain, keydecay, chromaleak }) => {
    const memory = u.memory(4 * (CLASSES + KEYS));
    u.startWith(() => 0);
    return heldMeasure(u, chain, 1, () => likeliestKey(u.frame, chain, memory, keydecay, chromaleak));
  },
);
