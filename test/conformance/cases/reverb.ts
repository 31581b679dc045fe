import type { ScoreEvent } from '../../support/score.js';
import { ar, controls, everyRate, sound, sweep, type Family } from '../index.js';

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
  everyRate(
    'GVerb',
    {
      in: sound(),
      roomSize: 4,
      revTime: sweep(0.5, 2).only('const', 'kr'),
      damping: sweep(0, 1).only('const', 'kr'),
      bandwidth: sweep(0, 1).only('const', 'kr'),
      spread: 15,
      dry: sweep(0, 1).only('const', 'kr'),
      early: sweep(0, 1).only('const', 'kr'),
      tail: sweep(0, 1).only('const', 'kr'),
      maxRoomSize: 10,
    },
    { rates: ['ar'], outputs: 2, seconds: 0.1 },
  ),
  ...[
    [10, 3, 15, 300],
    [80, 20, 50, 81],
    [30, 1, 0, 30],
    [1, 0.3, 15, 5],
  ].map(([room, time, spread, max]) => ({
    name: `GVerb for long with roomSize=${room} maxRoomSize=${max}`,
    seconds: 1,
    signals: ({ sound }) => ar.multi(2, 'GVerb', sound(), room, time, 0.4, 0.6, spread, 0.1, 0.7, 0.5, max),
  })),
  {
    name: 'GVerb with lines shorter than a block',
    seconds: 0.1,
    blockSize: 256,
    sampleRate: 22050,
    signals: ({ sound }) => ar.multi(2, 'GVerb', sound(), 1.2, 0.3, 0.4, 0.6, 15, 0.1, 0.7, 0.5, 5),
  },
  ...[5, 0.5].map((room) => ({
    name: `GVerb in a room that changes from 8 to ${room}`,
    seconds: 0.3,
    signals: ({ sound }) =>
      ar.multi(2, 'GVerb', sound(), controls({ room: 8 }).room, 2, 0.4, 0.6, 15, 0, 0.7, 0.5, 20),
    commands: ({ node }) => [[0.1, ['/n_set', node, 'room', room]]] as ScoreEvent[],
  })),
] satisfies Family;
