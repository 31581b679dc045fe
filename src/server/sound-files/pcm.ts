/** Streams uncompressed samples from and to a file. */
import { type Decoder, type Encoder, REFRESH_SECONDS } from './codec.js';
import { SoundFileError } from './error.js';
import { type Format, frameBytes, SAMPLE_BYTES } from './formats.js';
import { type Container, type Layout, padding } from './headers/layout.js';
import type { InputFile } from './input-file.js';
import type { OutputFile } from './output-file.js';
import { BATCH_SAMPLES, bytesOf, DECODE, ENCODE, needsNoConversion } from './samples.js';

/** One serves a whole thread, since no conversion waits with bytes in it. */
const scratch = new DataView(new ArrayBuffer(BATCH_SAMPLES * SAMPLE_BYTES.double));

export function pcmDecoder(file: InputFile, layout: Layout): Decoder {
  const { sample, channels, littleEndian, dataStart } = layout;
  const width = SAMPLE_BYTES[sample];
  const dataBytes = Math.max(Math.min(layout.dataBytes, file.size - dataStart), 0);

  function readSamples(target: Float32Array, position: number): number {
    if (needsNoConversion(sample, littleEndian)) return file.readInto(bytesOf(target), position) / width;
    for (let done = 0; done < target.length; done += BATCH_SAMPLES) {
      const wanted = Math.min(BATCH_SAMPLES, target.length - done);
      const count = Math.floor(
        file.readInto(bytesOf(scratch, wanted * width), position + done * width) / width,
      );
      DECODE[sample](scratch, target.subarray(done, done + count), littleEndian);
      if (count < wanted) return done + count;
    }
    return target.length;
  }

  return {
    channels,
    // scsynth knows only whole sample rates in files.
    sampleRate: Math.trunc(layout.sampleRate),
    frames: Math.floor(dataBytes / frameBytes(layout)),
    read: (target, start) =>
      Math.floor(readSamples(target, dataStart + start * frameBytes(layout)) / channels),
  };
}

export function pcmEncoder(file: OutputFile, container: Container, format: Format): Encoder {
  const { littleEndian, alignment, maxBytes } = container;
  const width = SAMPLE_BYTES[format.sample];
  const refreshBytes = REFRESH_SECONDS * format.sampleRate * frameBytes(format);
  file.append(container.header(format, 0));
  const dataStart = file.size;
  let declaredBytes = 0;

  function append(samples: Float32Array): void {
    if (needsNoConversion(format.sample, littleEndian)) return file.append(bytesOf(samples));
    for (let done = 0; done < samples.length; done += BATCH_SAMPLES) {
      const batch = samples.subarray(done, done + BATCH_SAMPLES);
      ENCODE[format.sample](scratch, batch, littleEndian);
      file.append(bytesOf(scratch, batch.length * width));
    }
  }

  function refreshHeader(): void {
    declaredBytes = file.size - dataStart;
    file.overwrite(container.header(format, declaredBytes), 0);
  }

  return {
    write(samples) {
      if (file.size + samples.length * width + alignment > maxBytes) {
        throw new SoundFileError('this header format ends at 4 GiB: use wav, rf64, w64 or caf');
      }
      append(samples);
      if (file.size - dataStart - declaredBytes >= refreshBytes) refreshHeader();
    },
    finish() {
      // A full disk can stop a write in the middle of a frame.
      const partial = (file.size - dataStart) % frameBytes(format);
      if (partial > 0) file.truncate(file.size - partial);
      refreshHeader();
      file.append(new Uint8Array(padding(declaredBytes, alignment)));
    },
  };
}
