import { LIMITS } from '../../limits.js';
import { SoundFileError } from './error.js';

export const SAMPLE_BYTES = {
  int8: 1,
  uint8: 1,
  int16: 2,
  int24: 3,
  int32: 4,
  float: 4,
  double: 8,
  mulaw: 1,
  alaw: 1,
};
export type SampleFormat = keyof typeof SAMPLE_BYTES;

const COMMON = ['int16', 'int24', 'int32', 'float', 'double', 'mulaw', 'alaw'] as const;

/** The sample formats that scsynth writes under each header. */
const SAMPLES_OF = {
  wav: ['uint8', ...COMMON],
  wavex: ['uint8', ...COMMON],
  rf64: ['uint8', ...COMMON],
  w64: ['uint8', ...COMMON],
  aiff: ['int8', 'uint8', ...COMMON],
  next: ['int8', ...COMMON],
  caf: ['int8', ...COMMON],
  ircam: ['int16', 'int32', 'float', 'mulaw', 'alaw'],
  flac: ['int8', 'int16', 'int24'],
  raw: ['int8', 'uint8', ...COMMON],
} satisfies Record<string, SampleFormat[]>;
export type HeaderFormat = keyof typeof SAMPLES_OF;

const ALIASES = new Map([
  ['wave', 'wav'],
  ['riff', 'wav'],
  ['aifc', 'aiff'],
  ['sun', 'next'],
  ['au', 'next'],
  ['ulaw', 'mulaw'],
]);

/** What a file holds, and how each sample is stored. */
export interface Format {
  sample: SampleFormat;
  channels: number;
  sampleRate: number;
}

export function frameBytes({ sample, channels }: Format): number {
  return SAMPLE_BYTES[sample] * channels;
}

/** The usual names of a header and a sample format. Throws if one is unknown or they do not go together. */
export function checkFormat(header: string, sample: string): { header: HeaderFormat; sample: SampleFormat } {
  const known = {
    header: lookUp('header', header, SAMPLES_OF),
    sample: lookUp('sample', sample, SAMPLE_BYTES),
  };
  const possible: SampleFormat[] = SAMPLES_OF[known.header];
  if (!possible.includes(known.sample)) {
    throw new SoundFileError(`${header} files cannot hold ${sample} samples: use ${possible.join(', ')}`);
  }
  return known;
}

function lookUp<Name extends string>(kind: string, given: string, table: Record<Name, unknown>): Name {
  const name = ALIASES.get(given.toLowerCase()) ?? given.toLowerCase();
  if (Object.hasOwn(table, name)) return name as Name;
  throw new SoundFileError(
    `cannot write the ${kind} format '${given}': use ${Object.keys(table).join(', ')}`,
  );
}

export function checkShape({ channels, sampleRate }: Omit<Format, 'sample'>): void {
  if (!Number.isInteger(channels) || channels < 1 || channels > LIMITS.fileChannels.most) {
    throw new SoundFileError(
      `it has ${channels} channels, and a sound file has 1 to ${LIMITS.fileChannels.most}`,
    );
  }
  if (!(sampleRate >= 1 && sampleRate < 2 ** 31))
    throw new SoundFileError(`its sample rate is ${sampleRate}`);
}

/** The format of integer or floating-point samples of this width, rounded up to whole bytes. */
export function linearFormat(kind: 'integer' | 'float', bits: number): SampleFormat {
  const choices: SampleFormat[] =
    kind === 'float' ? ['float', 'double'] : ['int8', 'int16', 'int24', 'int32'];
  const sample = choices.find((choice) => SAMPLE_BYTES[choice] === Math.ceil(bits / 8));
  if (!sample) throw new SoundFileError(`${bits}-bit ${kind} samples are not supported`);
  return sample;
}

export function unsupportedEncoding(name: string): SoundFileError {
  return new SoundFileError(`its encoding (${name}) is not supported; convert it to a 24-bit or float WAV`);
}
