/** Banks of sines and of resonators. Their partials are fixed when the synth starts. */
import {
  type Float,
  type Input,
  type Unit,
  cos,
  exchange,
  exp,
  f32,
  f64,
  i32,
  procedure,
  select,
  sin,
  ugen,
  zapGremlins,
} from '../kit.js';
import { resonatorBank, storeResonator } from './resonator-bank.js';

/** The trailing inputs, in threes: frequency, amplitude, and phase or ring time. */
const partialsOf = (u: Unit): Input[][] =>
  Array.from({ length: Math.floor(u.rest.length / 3) }, (_, i) => u.rest.slice(3 * i, 3 * i + 3));

/** From a partial's frequency to radians per sample. */
function tuning(u: Unit, scale: Float, offset: Float): (freq: Float) => Float {
  const [factor, shift] = [scale, offset].map((it) => f32(f64(it).mul((2 * Math.PI) / u.sampleRate)));
  return (freq) => freq.mul(factor).add(shift);
}

const sines = resonatorBank('Klang', {
  next: ({ b1, y1, y2 }) => b1.mul(y1).sub(y2),
  heard: (_, value) => value,
  kept: (value) => value,
});

const startSine = procedure('startSine', [i32, f32, f32, f32], (address, w, amp, phase) => {
  const [y1, y2] = [phase.sub(w), phase.sub(w).sub(w)].map((angle) => amp.mul(sin(angle)));
  storeResonator(address, { y1, y2, b1: cos(w).mul(2), b2: f32(-1), gain: f32(1) });
});

export const Klang = ugen(
  'Klang',
  { rates: 'ar', inputs: ['freqscale', 'freqoffset'] },
  (u, { freqscale, freqoffset }) => {
    const partials = partialsOf(u);
    const bank = sines(u, partials.length);
    u.onStart(() => {
      const radians = tuning(u, freqscale, freqoffset);
      for (const [i, [freq, amp, phase]] of partials.entries())
        startSine(bank.addresses[i], radians(freq), amp, phase);
    });
    return bank.run(f32(0));
  },
);

const resonators = resonatorBank('Klank', {
  next: ({ b1, b2, y1, y2 }, input) => input.add(b1.mul(y1)).add(b2.mul(y2)),
  heard: ({ gain }, value) => gain.mul(value),
  kept: zapGremlins,
});

/** `ringSamples` is the time to fall by 60 dB. */
const startResonator = procedure('startResonator', [i32, f32, f32, f32], (address, w, amp, ringSamples) => {
  const radius = f32(select(ringSamples.eq(0), 0, exp(f64(ringSamples).divInto(Math.log(0.001)))));
  const [twice, square] = [radius.mul(2), radius.squared()];
  const b1 = twice.mul(f32(twice.mul(cos(w)).div(square.add(1))));
  storeResonator(address, { y1: f32(0), y2: f32(0), b1, b2: square.neg(), gain: amp.mul(0.25) });
});

export const Klank = ugen(
  'Klank',
  { rates: 'ar', inputs: ['input', 'freqscale', 'freqoffset', 'decayscale'] },
  (u, { input, freqscale, freqoffset, decayscale }) => {
    const partials = partialsOf(u);
    const bank = resonators(u, partials.length);
    u.onStart(() => {
      const radians = tuning(u, freqscale, freqoffset);
      for (const [i, [freq, amp, time]] of partials.entries())
        startResonator(bank.addresses[i], radians(freq), amp, time.mul(decayscale).mul(u.sampleRate));
    });
    u.rewindAfterStart();
    // All resonators share their two zeros.
    const [ringing, x1, x2] = [bank.run(input), u.state(f32), u.state(f32)];
    return u.samples(() => ringing.sub(exchange(x2, exchange(x1, ringing))));
  },
);
