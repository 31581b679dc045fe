import { ar, controls, everyRate, kr, sound, sweep, type Family } from '../index.js';

const NAMES = ['Delay', 'Comb', 'Allpass'].flatMap((kind) => ['N', 'L', 'C'].map((suffix) => kind + suffix));
const feedsBack = (name: string) => !name.startsWith('Delay');
const decay = <T>(name: string, time: T) => (feedsBack(name) ? [time] : []);
/** What a buffer holds beforehand must not be heard. */
const line = { frames: 700, samples: (index: number) => Math.sin(index) };

export default NAMES.map((name) => {
  const times = {
    delay: sweep(0.001, 0.008),
    ...(feedsBack(name) && { decay: sweep(0.02, 0.2).only('const', 'kr') }),
  };
  const otherClocks = name === 'DelayN' || name === 'CombC' || name === 'AllpassL';
  return [
    everyRate(name, { in: sound(), max: 0.008, ...times }, { otherClocks }),
    everyRate(
      `Buf${name}`,
      { buffer: ({ buffers }) => buffers.line, in: sound(), ...times },
      { buffers: { line }, rates: feedsBack(name) ? ['ar'] : ['ar', 'kr'], otherClocks: false },
    ),
    {
      name: `${name} with times at and beyond the limits`,
      signals: ({ sound }) => {
        const input = sound();
        return [0, -1, 0.5, 1.5, 2.5, 5.5, 6.5, 70.2, 505.5, 511.5, 512, 9999].map((samples) =>
          ar(name, input, 0.008, samples / 48000, ...decay(name, 0.01)),
        );
      },
    },
    {
      name: `${name} with a delay of zero from controls`,
      signals: ({ sound }) =>
        [controls({ fixed: 0 }, 'ir').fixed, controls({ free: 0 }).free].flatMap((time) => [
          ar(name, sound(), 0.01, time, ...decay(name, 0.1)),
          kr(name, sound('kr'), 0.01, time, ...decay(name, 0.1)),
        ]),
    },
    {
      name: `${name} for long, gliding and then at rest`,
      seconds: 0.6,
      signals: ({ sound }) => {
        const { time } = controls({ time: 0.11 });
        return (feedsBack(name) ? [3, -3, 0, Infinity] : [0]).map((seconds) =>
          ar(name, sound(), 0.2, time, ...decay(name, seconds)),
        );
      },
      commands: ({ node }) => [[0.2, ['/n_set', node, 'time', 0.13371]]],
    },
  ];
}) satisfies Family;
