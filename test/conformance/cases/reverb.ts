import { ar, everyRate, sound, sweep, type Family } from '../index.js';

const settings = {
  mix: sweep(-0.2, 1.2).only('const', 'kr'),
  room: sweep(-0.2, 1.2).only('const', 'kr'),
  damp: sweep(-0.2, 1.2).only('kr', 'ar'),
};

export default [
  everyRate('FreeVerb', { in: sound(), ...settings }, { rates: ['ar'], seconds: 0.1 }),
  everyRate(
    'FreeVerb2',
    { left: sound(), right: sound(), ...settings },
    { rates: ['ar'], outputs: 2, seconds: 0.1 },
  ),
  {
    name: 'FreeVerb2 for long in the largest room',
    seconds: 1,
    signals: ({ sound }) => ar.multi(2, 'FreeVerb2', sound(), sound(), 1, 1, 0.1),
  },
] satisfies Family;
