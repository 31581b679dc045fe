/** The µ-law and A-law codes of ITU-T G.711: a sign, a 3-bit segment and a 4-bit step. */
import { roundToEven } from './rounding.js';

const MULAW_BIAS = 33;
const ALAW_TOGGLE = 0x55;

export function fromMulaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((2 * (code & 15) + MULAW_BIAS) << ((code >> 4) & 7)) - MULAW_BIAS;
  return (code & 0x80 ? 0 - magnitude : magnitude) / 8192;
}

export function fromAlaw(byte: number): number {
  const code = byte ^ ALAW_TOGGLE;
  const segment = (code >> 4) & 7;
  const step = 2 * (code & 15) + 1;
  const magnitude = segment === 0 ? step : (step + 32) << (segment - 1);
  return (code & 0x80 ? magnitude : -magnitude) / 4096;
}

export function toMulaw(sample: number): number {
  const biased = Math.min(level(sample, 32767 / 4) + MULAW_BIAS, 8191);
  const segment = 26 - Math.clz32(biased);
  return ((segment << 4) | ((biased >> (segment + 1)) & 15)) ^ (sample < 0 ? 0x7f : 0xff);
}

export function toAlaw(sample: number): number {
  const magnitude = Math.min(level(sample, 32767 / 16), 2047);
  const segment = Math.max(28 - Math.clz32(magnitude), 0);
  const step = (magnitude >> Math.max(segment - 1, 0)) & 15;
  return ((sample < 0 ? 0 : 0x80) | (segment << 4) | step) ^ ALAW_TOGGLE;
}

function level(sample: number, fullScale: number): number {
  return roundToEven(Math.fround(Math.min(Math.abs(sample), 1) * fullScale));
}
