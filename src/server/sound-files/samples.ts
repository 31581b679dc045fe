/** Conversion between floats and stored samples, with libsndfile's scaling, rounding and clipping. */
import type { SampleFormat } from './formats.js';
import { fromAlaw, fromMulaw, toAlaw, toMulaw } from './g711.js';
import { quantize } from './rounding.js';

/** Converts as many samples as `samples` has. Each format has its own loop, so that V8 inlines its body. */
type Conversion = (bytes: DataView, samples: Float32Array, littleEndian: boolean) => void;

export const DECODE: Record<SampleFormat, Conversion> = {
  int8(bytes, samples) {
    for (let i = 0; i < samples.length; i++) samples[i] = bytes.getInt8(i) / 2 ** 7;
  },
  uint8(bytes, samples) {
    for (let i = 0; i < samples.length; i++) samples[i] = (bytes.getUint8(i) - 128) / 2 ** 7;
  },
  int16(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) samples[i] = bytes.getInt16(2 * i, little) / 2 ** 15;
  },
  int24(bytes, samples, little) {
    const [high, low] = little ? [1, 0] : [0, 2];
    for (let i = 0; i < samples.length; i++) {
      samples[i] = ((bytes.getInt16(3 * i + high, little) << 8) | bytes.getUint8(3 * i + low)) / 2 ** 23;
    }
  },
  int32(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) samples[i] = bytes.getInt32(4 * i, little) / 2 ** 31;
  },
  float(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) samples[i] = bytes.getFloat32(4 * i, little);
  },
  double(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) samples[i] = bytes.getFloat64(8 * i, little);
  },
  mulaw(bytes, samples) {
    for (let i = 0; i < samples.length; i++) samples[i] = fromMulaw(bytes.getUint8(i));
  },
  alaw(bytes, samples) {
    for (let i = 0; i < samples.length; i++) samples[i] = fromAlaw(bytes.getUint8(i));
  },
};

/** libsndfile rounds to 32 bits and drops the low ones, so narrower samples round down, not to nearest. */
const toInt32 = (sample: number): number => quantize(sample, 2 ** 31);

export const ENCODE: Record<SampleFormat, Conversion> = {
  int8(bytes, samples) {
    for (let i = 0; i < samples.length; i++) bytes.setInt8(i, toInt32(samples[i]) >> 24);
  },
  uint8(bytes, samples) {
    for (let i = 0; i < samples.length; i++) bytes.setUint8(i, (toInt32(samples[i]) >> 24) + 128);
  },
  int16(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) bytes.setInt16(2 * i, toInt32(samples[i]) >> 16, little);
  },
  int24(bytes, samples, little) {
    const [high, low] = little ? [1, 0] : [0, 2];
    for (let i = 0; i < samples.length; i++) {
      const value = toInt32(samples[i]);
      bytes.setInt16(3 * i + high, value >> 16, little);
      bytes.setUint8(3 * i + low, value >> 8);
    }
  },
  int32(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) bytes.setInt32(4 * i, toInt32(samples[i]), little);
  },
  float(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) bytes.setFloat32(4 * i, samples[i], little);
  },
  double(bytes, samples, little) {
    for (let i = 0; i < samples.length; i++) bytes.setFloat64(8 * i, samples[i], little);
  },
  mulaw(bytes, samples) {
    for (let i = 0; i < samples.length; i++) bytes.setUint8(i, toMulaw(samples[i]));
  },
  alaw(bytes, samples) {
    for (let i = 0; i < samples.length; i++) bytes.setUint8(i, toAlaw(samples[i]));
  },
};

/** Whether the stored bytes are a Float32Array's own. WebAssembly hosts are little-endian. */
export function needsNoConversion(sample: SampleFormat, littleEndian: boolean): boolean {
  return sample === 'float' && littleEndian;
}

export function bytesOf(view: ArrayBufferView, length = view.byteLength): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, length);
}

/** Samples converted at a time: few enough to stay in the cache, and at least one frame. */
export const BATCH_SAMPLES = 32768;
