import loadLibFlac from 'libflacjs';
import { type Encoder, REFRESH_SECONDS } from '../codec.js';
import { SoundFileError } from '../error.js';
import { type Format, SAMPLE_BYTES } from '../formats.js';
import type { OutputFile } from '../output-file.js';
import { quantize } from '../rounding.js';
import { BATCH_SAMPLES } from '../samples.js';
import { STREAM_INFO } from './flac-frames.js';

let loaded: Promise<loadLibFlac.Flac> | undefined;

const COMPRESSION_LEVEL = 5;
const MAX_CHANNELS = 8;
const integers = new Int32Array(BATCH_SAMPLES);

/** Where it can, the package loads its WebAssembly through `fetch`, which cannot read files. */
async function loadCodec(): Promise<loadLibFlac.Flac> {
  const { instantiateStreaming } = WebAssembly;
  let library: loadLibFlac.Flac;
  try {
    Object.assign(WebAssembly, { instantiateStreaming: undefined });
    library = loadLibFlac('min.wasm');
  } finally {
    Object.assign(WebAssembly, { instantiateStreaming });
  }
  if (!library.isReady()) await new Promise((resolve) => library.on('ready', resolve));
  return library;
}

export async function prepareFlacEncoder(format: Format): Promise<(file: OutputFile) => Encoder> {
  const { channels, sampleRate } = format;
  if (channels > MAX_CHANNELS)
    throw new SoundFileError(`FLAC holds ${MAX_CHANNELS} channels at most, not ${channels}`);
  if (sampleRate > 655350 || (sampleRate > 65535 && sampleRate % 10 !== 0)) {
    throw new SoundFileError(`FLAC cannot have the sample rate ${sampleRate}`);
  }
  const flac = await (loaded ??= loadCodec());
  return (file) => flacEncoder(flac, file, format);
}

function flacEncoder(
  flac: loadLibFlac.Flac,
  file: OutputFile,
  { sample, channels, sampleRate }: Format,
): Encoder {
  const bits = 8 * SAMPLE_BYTES[sample];
  const fullScale = 2 ** (bits - 1);
  const batchSamples = BATCH_SAMPLES - (BATCH_SAMPLES % channels);
  /** What the codec has produced. It is written afterwards, since an exception must not pass through the codec. */
  const output: { bytes: Uint8Array; frames: number }[] = [];
  let md5: Buffer | undefined;
  let isBroken = false;
  let storedBytes = 0;
  let storedFrames = 0;
  let declaredFrames = 0;

  const codec = flac.create_libflac_encoder(sampleRate, channels, bits, COMPRESSION_LEVEL, 0, false);
  const status = flac.init_encoder_stream(
    codec,
    (bytes, _size, frames) => void output.push({ bytes, frames }),
    (info) => void (md5 = info && Buffer.from(info.md5sum, 'hex')),
  );
  if (status !== 0) throw new SoundFileError(`the FLAC encoder did not start (status ${status})`);

  function store(): void {
    isBroken = true;
    for (const { bytes, frames } of output.splice(0)) {
      file.append(bytes);
      storedBytes = file.size;
      storedFrames += frames;
    }
    isBroken = false;
  }

  function refreshHeader(): void {
    declaredFrames = storedFrames;
    const field = Buffer.alloc(5);
    field.writeUIntBE(((bits - 1) % 16) * 2 ** 36 + storedFrames, 0, 5);
    file.overwrite(field, STREAM_INFO.length);
  }

  store();
  return {
    write(samples) {
      for (let done = 0; done < samples.length; done += batchSamples) {
        const count = Math.min(batchSamples, samples.length - done);
        for (let i = 0; i < count; i++) integers[i] = quantize(samples[done + i], fullScale);
        if (
          !flac.FLAC__stream_encoder_process_interleaved(codec, integers.subarray(0, count), count / channels)
        ) {
          throw new SoundFileError(
            `the FLAC encoder failed (state ${flac.FLAC__stream_encoder_get_state(codec)})`,
          );
        }
        store();
      }
      if (storedFrames - declaredFrames >= REFRESH_SECONDS * sampleRate) refreshHeader();
    },
    finish() {
      flac.FLAC__stream_encoder_finish(codec);
      flac.FLAC__stream_encoder_delete(codec);
      try {
        if (isBroken) return;
        store();
        if (md5) file.overwrite(md5, STREAM_INFO.md5);
      } finally {
        // A full disk can stop a write in the middle of one of the codec's frames.
        if (isBroken) file.truncate(storedBytes);
        refreshHeader();
      }
    },
  };
}
