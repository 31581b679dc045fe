import t from 'tap';
import { KILONOVA, SCSYNTH, render } from '../support/render.js';
import type { Command, ScoreEvent } from '../support/score.js';
import { type Signal, ar, controls, dr, kr, localBuf, synthDef } from '../support/synthdef.js';
import { STANDARD_FOLDER, compareChannels, needsHost } from './support.js';

t.setTimeout(300_000);

const COPIES = 4;

interface Voice {
  freq: Signal;
  /** A buffer of the voice's own, and one that all share. */
  own: Signal;
  shared: Signal;
  sound: Signal;
}

const fft = (buffer: Signal, sound: Signal) => kr('FFT', buffer, sound, 0.5, 0, 1, 0);
const ifft = (chain: Signal) => ar('IFFT', chain, 0, 0);

const CASES: Record<string, (voice: Voice) => Signal> = {
  MdaPiano: ({ freq }) =>
    ar.multi(2, 'MdaPiano', freq, 1, 100, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.2, 0.5, 0.1, 0.1, 0)[1],
  Decimator: ({ sound }) => ar('Decimator', sound, 5000, 8),
  // Loud, since it always adds a little noise that scsynth itself does not repeat.
  DFM1: ({ sound, freq }) => ar('DFM1', sound.mul(10), freq.mul(3), 0.7, 1, 0, 0),
  JPverb: ({ sound }) =>
    ar.multi(2, 'JPverbRaw', sound, sound.mul(0.5), 0.2, 0.707, 2000, 1, 500, 1, 0.1, 2, 1, 0.5, 1)[0],
  Greyhole: ({ sound }) =>
    ar.multi(2, 'GreyholeRaw', sound, sound.mul(0.5), 0.1, 0.1, 0.7, 0.8, 0.1, 2, 0.6)[1],
  SwitchDelay: ({ sound }) => ar('SwitchDelay', sound, 1, 1, 0.05, 0.7, 0.2),
  LoopBuf: ({ shared, freq }) => ar('LoopBuf', shared, freq.mul(0.004), 1, 0, 100, 900, 4),
  'Logger, read by PlayBuf': ({ own, sound }) => {
    kr('Logger', own, kr('Impulse', 375, 0), 0, kr('A2K', sound));
    return ar('PlayBuf', own, 1, 1, 0, 1, 0);
  },
  'PV_MagSmooth on a LocalBuf': ({ sound }) => ifft(kr('PV_MagSmooth', fft(localBuf(512), sound), 0.8)),
  'PV_MagSmooth between built-in units': ({ sound, own }) =>
    ifft(kr('PV_MagSquared', kr('PV_MagSmooth', kr('PV_Conj', fft(own, sound.mul(0.1))), 0.8))),
  FFTCrest: ({ sound, own }) => ar('K2A', kr('FFTCrest', fft(own, sound), 0, 50000)),
  DNoiseRing: () => ar('Duty', 0.002, 0, 0, dr('DNoiseRing', 0, 0, dr('Dseq', Infinity, 1, 2), 8, 5)),
};

function scoreFor(parallel: boolean): ScoreEvent[] {
  const setUp: Command[] = [
    ['/b_alloc', 0, 1024],
    ['/b_gen', 0, 'sine1', 5, 1, 0.5],
    [parallel ? '/p_new' : '/g_new', 1, 0, 0],
  ];
  const voices = Object.values(CASES).flatMap((signal, i): Command[] => {
    const def = synthDef(`case${i}`, () => {
      const { freq, own, shared } = controls({ freq: 0, own: 0, shared: 0 });
      ar('Out', i, signal({ freq, own, shared, sound: ar('LFSaw', freq, 0).mul(0.4) }));
    });
    setUp.push(['/d_recv', def]);
    return Array.from({ length: COPIES }, (_, copy) => {
      const own = 1 + i * COPIES + copy;
      setUp.push(['/b_alloc', own, 512]);
      return ['/s_new', `case${i}`, -1, 1, 1, 'freq', 203 + 57 * copy, 'own', own];
    });
  });
  return [...setUp.map((command): ScoreEvent => [0, command]), [0, ...voices], [0.6]];
}

t.test('sc3-plugins sound as in scsynth', needsHost(`${STANDARD_FOLDER}/MdaUGens.so`), async (t) => {
  const names = Object.keys(CASES);
  const options = { channels: names.length, flags: ['-m', 262144] };
  const [theirs, serial, parallel] = await Promise.all([
    render(SCSYNTH, scoreFor(false), options),
    render(KILONOVA, scoreFor(false), { ...options, threads: 1 }),
    render(KILONOVA, scoreFor(true), { ...options, threads: 2 }),
  ]);
  t.test('in an ordinary group', async (t) => compareChannels(t, names, theirs.channels, serial.channels));
  t.test('in a parallel group, on two threads', async (t) =>
    compareChannels(t, names, theirs.channels, parallel.channels),
  );
});
