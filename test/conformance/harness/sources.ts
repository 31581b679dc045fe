// Test signals. They reach both servers through the input file, so that they are the same bit for bit,
// and a failure blames the unit under test. Each passes only through In, A2K and MulAdd.
import { Random } from '../../support/random.js';
import { ar, binary, kr, type Signal } from '../../support/synthdef.js';

export type SourceRate = 'ar' | 'kr' | 'ir';

/** Each call gives the next wave of its kind. At scalar rate a source holds its wave's first value. */
export interface Sources {
  /** Two tones and noise, within -1 and 1. */
  sound(rate?: SourceRate): Signal;
  /** Moves between `low` and `high` every 15 to 45 ms, and rests a while at each. */
  sweep(rate: SourceRate, low: number, high: number): Signal;
  /** Ones of one sample, or one block, some 9 ms apart. The first wave fires at the start, the second later. */
  trigger(rate: SourceRate): Signal;
  /** One for 17 ms, then zero for 13 ms, and so on. */
  gate(rate: SourceRate): Signal;
}

export interface Clock {
  sampleRate: number;
  blockSize: number;
}

type Wave = (frame: number, clock: Clock) => number;

const sound =
  (hertz: number): Wave =>
  (frame, { sampleRate }) => {
    const phase = (2 * Math.PI * hertz * frame) / sampleRate;
    const noise = new Random(frame * 1021 + hertz).float(-0.3, 0.3);
    return 0.45 * Math.sin(phase + 1) + 0.25 * Math.sin(6.3 * phase) + noise;
  };

const sweep =
  (period: number, index: number): Wave =>
  (frame, { sampleRate }) => {
    const phase = (frame / sampleRate / period + [0.2, 0.7, 0.3, 0.83, 0.14, 0.64][index]) % 1;
    return Math.min(1, Math.max(0, 1.25 - 3 * Math.abs(phase - 0.5)));
  };

/** One in each sample, or each block, in which a period ends. */
function triggers(period: number, delay: number, wholeBlocks: boolean): Wave {
  return (frame, { sampleRate, blockSize }) => {
    const count = (upTo: number) => Math.floor((upTo / sampleRate - delay) / period);
    const width = wholeBlocks ? blockSize : 1;
    const start = frame - (frame % width);
    return Number(count(start + width - 1) !== count(start - 1));
  };
}

const KINDS = {
  sound: [331, 523].map(sound),
  sweep: [0.031, 0.023, 0.043, 0.019, 0.037, 0.015].map(sweep),
  trigger: [triggers(0.0107, 0, false), triggers(0.0079, 0.0041, false)],
  blockTrigger: [triggers(0.0107, 0, true), triggers(0.0079, 0.0041, true)],
  gate: [(frame, { sampleRate }) => Number((frame / sampleRate) % 0.03 < 0.017)] as Wave[],
};
const WAVES = Object.values(KINDS).flat();

export const WAVE_COUNT = WAVES.length;

/** Every wave, rounded to 20 bits so that no machine's sine can differ from another's. */
export function waves(frames: number, clock: Clock): Float32Array[] {
  return WAVES.map((wave) =>
    new Float32Array(frames).map((_, frame) => Math.round(wave(frame, clock) * 2 ** 20) / 2 ** 20),
  );
}

/** The sources of one def, whose waves lie on the buses from `firstBus` on. */
export function sources(firstBus: Signal): Sources {
  const used = { sound: 0, sweep: 0, trigger: 0, gate: 0 };
  const next = (kind: keyof typeof used, rate: SourceRate) => {
    const choices = kind === 'trigger' && rate === 'kr' ? KINDS.blockTrigger : KINDS[kind];
    const wave = ar('In', firstBus.add(WAVES.indexOf(choices[used[kind]++ % choices.length])));
    return rate === 'ar' ? wave : rate === 'kr' ? kr('A2K', wave) : firstSampleOf(wave);
  };
  return {
    sound: (rate = 'ar') => next('sound', rate),
    sweep: (rate, low, high) => next('sweep', rate).madd(high - low, low),
    trigger: (rate) => next('trigger', rate),
    gate: (rate) => next('gate', rate),
  };
}

/** A scalar-rate operator runs once, on the sample that its input's constructor made. */
export const firstSampleOf = (signal: Signal) => binary('add', signal, 0, 'ir');
