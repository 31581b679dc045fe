// Each way of following parameters meets every mix of rates in one filter, and the plain mixes in the others.
import { ar, everyRate, kr, sound, sweep, type Family } from '../index.js';

/** Those cases of `everyRate` in which all parameters have one rate, with fewer other clocks. */
const plainRates: typeof everyRate = (...args) =>
  everyRate(...args).filter(({ name }) => {
    const feeds = new Set(name.match(/(?<! in)=(const|ir|kr|ar)/g));
    if (feeds.size > 1 || feeds.has('=ir')) return false;
    return name.includes('.kr ')
      ? !feeds.has('=ar') && !/blockSize/.test(name)
      : !/=ar blockSize=[12]$/.test(name.replace('in=ar', ''));
  });
const each = (names: string, inputs, options = {}) =>
  names.split(' ').flatMap((name) => plainRates(name, { in: sound(), ...inputs }, options));

const AUDIO = { rates: ['ar' as const] };
/** Below the control rate's Nyquist frequency. */
const freq = sweep(60, 160);
const wide = sweep(100, 6000);
const rq = sweep(0.1, 1);
const db = sweep(-12, 12);
const coef = sweep(-0.9, 0.99);
const short = sweep(0.001, 0.005);
const long = sweep(0.005, 0.03);
const bursts = ({ gate, sound }) => gate('ar').mul(sound());

export default [
  everyRate('RLPF', { in: sound(), freq, rq }),
  each('RHPF BPF BRF Resonz', { freq, rq }),
  each('LPF HPF', { freq }),
  each('MidEQ', { freq, rq, db }),
  each('Ringz', { freq, decay: long }),
  each('Formlet', { freq, attack: short, decay: long }),
  each('TwoPole TwoZero APF', { freq, radius: sweep(0.3, 0.95) }),

  everyRate('BLowPass', { in: sound(), freq: wide, rq }, AUDIO),
  each('BHiPass BAllPass BBandPass BBandStop', { freq: wide, rq }, AUDIO),
  each('BPeakEQ BLowShelf BHiShelf', { freq: wide, rq: sweep(0.5, 2), db }, AUDIO),
  everyRate('SOS', { in: sound(), a0: coef, a1: coef, a2: coef, b1: coef, b2: sweep(-0.8, 0) }),
  each('FOS', { a0: coef, a1: coef, b1: coef }),

  each('LPZ1 HPZ1 Slope LPZ2 HPZ2 BPZ2 BRZ2 Delay1', {}),
  // scsynth's first output is garbage. The first trigger fires on that sample, and hides it.
  ...(['ar', 'kr'] as const).map((rate) => ({
    name: `Delay2.${rate}`,
    signals: ({ sound, trigger }) => ({ ar, kr })[rate]('Delay2', sound(rate)).mul(trigger(rate).madd(-1, 1)),
  })),

  everyRate('OnePole', { in: sound(), coef }),
  each('OneZero LeakDC Integrator', { coef }),
  each('Decay Lag Lag2 Lag3', { time: long }),
  each('Decay2 LagUD Lag2UD Lag3UD', { up: short, down: long }),
  each('Slew', { up: sweep(10, 900), down: sweep(20, 500) }),
  // scsynth reads past its input when a line ends with the block, as it must in the shortest blocks.
  each('Ramp', { time: sweep(0.001, 0.02) }).filter(({ name }) => !/blockSize=[12]$/.test(name)),
  plainRates('VarLag', { in: ({ gate }) => gate('kr'), time: sweep(0.002, 0.02), start: 0.3 }),

  everyRate(
    'Amplitude',
    { in: sound().only('kr', 'ar'), attack: short, release: long },
    { rates: ['kr'], otherClocks: false },
  ),
  each('Amplitude', { attack: short, release: long }, AUDIO),
  each(
    'Compander',
    { control: bursts, thresh: sweep(0.2, 0.7), below: sweep(0.5, 2), above: rq, clamp: short, relax: long },
    AUDIO,
  ),
  each('Normalizer Limiter', { level: sweep(0.2, 0.9), dur: short }, AUDIO),
  plainRates('DetectSilence', { in: bursts, amp: sweep(0.01, 0.6), time: sweep(0.001, 0.01), doneAction: 0 }),

  each('Hilbert', {}, { ...AUDIO, outputs: 2 }),
  everyRate('FreqShift', { in: sound(), freq: sweep(-500, 900), phase: sweep(-3, 3) }, AUDIO),
  each('MoogFF', { freq, gain: sweep(-1, 4.5), reset: sweep(-5, 1) }),
  everyRate('Median', { length: sweep(1, 9, 5).only('const', 'ir'), in: sound() }, { otherClocks: false }),
] satisfies Family;
