// Every node plays a count of the blocks that it has run, so that one block too many or too few shows.
import type { Case, Voice } from '../harness/case.js';
import type { Command } from '../../support/score.js';
import { type Family, type Input, ar, binary, controls, env, kr, unit } from '../index.js';

const [HEAD, TAIL, BEFORE, AFTER] = [0, 1, 2, 3];
const ACTIONS = Array.from({ length: 16 }, (_, action) => action);
const NEIGHBOURS = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

const blocksRun = () => kr('Phasor', 0, 1, 1, 1000, 0);
const defs = Object.fromEntries(NEIGHBOURS.map((name) => [name, blocksRun]));

/** The nodes beside the case's synth are `node + 1` before it and `node + 2` after it. */
const LAYOUTS: Record<string, (voice: Voice) => Command[]> = {
  synths: ({ node, group, synth }) => [
    synth('a', node + 1, BEFORE, node),
    synth('b', node + 2, AFTER, node),
    synth('c', node + 3, HEAD, group),
    synth('d', node + 4, TAIL, group),
  ],
  groups: ({ node, group, synth }) => [
    [
      '/g_new',
      node + 1,
      BEFORE,
      node,
      node + 2,
      AFTER,
      node,
      node + 5,
      TAIL,
      node + 1,
      node + 6,
      TAIL,
      node + 2,
    ],
    synth('a', node + 3, HEAD, group),
    synth('b', node + 4, TAIL, group),
    ...[1, 2, 5, 6].map((inside, i) => synth(NEIGHBOURS[2 + i], node + 10 + i, HEAD, node + inside)),
  ],
};

/** Pauses both neighbours before the action, and a synth in the later one for good. */
const pausing = ({ node }: Voice, layout: string): Command => [
  '/n_run',
  node + 1,
  0,
  node + 2,
  0,
  ...(layout === 'groups' ? [node + 13, 0] : []),
];

function amongNeighbours(name: string, act: (node: Input) => unknown, atOnce = false): Case[] {
  return Object.keys(LAYOUTS).flatMap((layout) =>
    (atOnce ? [false] : [false, true]).map((paused): Case => ({
      name: `${name} among ${paused ? 'paused ' : ''}${layout}`,
      seconds: 0.025,
      signals: () => (act(controls({ node: 0 }).node), blocksRun()),
      defs,
      commands: (voice) => [
        [0, ['/n_set', voice.node, 'node', voice.node], ...LAYOUTS[layout](voice)],
        [0.003, ...(paused ? [pausing(voice, layout)] : [])],
      ],
    })),
  );
}

function alone(name: string, act: () => unknown): Case {
  return {
    name,
    signals: () => (act(), blocksRun()),
    defs: { a: blocksRun },
    commands: ({ node, synth }) => [[0, synth('a', node + 1, AFTER, node)]],
  };
}

const envGen = (rate, gate: Input, action: number, seconds = 0.01) =>
  unit({ name: 'EnvGen', rate }, gate, 1, 0, 1, action, ...env([0, 1], [seconds]))[0];
/** From 0 to 1 after 10 ms. */
const later = () => kr('Line', -1, 1, 0.02, 0).max(0).ceil();

export default [
  ACTIONS.map((action) => amongNeighbours(`EnvGen.kr done action ${action}`, () => envGen('kr', 1, action))),
  ACTIONS.map((action) =>
    amongNeighbours(`EnvGen.kr done action ${action}, gate shut`, () => envGen('kr', 0, action), true),
  ),
  ACTIONS.map((action) =>
    amongNeighbours(
      `Line.ar done action ${action} in the first block`,
      () => ar('Line', 0, 1, 0, action),
      true,
    ),
  ),
  [0, 1, 2, 11, 50].flatMap((offset) => [
    amongNeighbours(`Free of node +${offset}`, (node) => kr('Free', later(), binary('add', node, offset))),
    amongNeighbours(`Pause of node +${offset}`, (node) =>
      kr('Pause', kr('Line', 1, -1, 0.02, 0).abs().gt(0.4), binary('add', node, offset)),
    ),
  ]),
  [1, 2].flatMap((offset) => [
    amongNeighbours(
      `Free of node +${offset} from the start`,
      (node) => kr('Free', 1, binary('add', node, offset)),
      true,
    ),
    amongNeighbours(`Pause of node +${offset} from the start`, (node) =>
      kr('Pause', later(), binary('add', node, offset)),
    ),
  ]),
  [0, 0.01, 64 / 48000, 128 / 48000].flatMap((seconds) =>
    (['ar', 'kr'] as const).flatMap((rate) => [
      alone(`EnvGen.${rate} frees after ${seconds} s`, () => envGen(rate, 1, 4, seconds)),
      ...['Line', 'XLine'].map((name) =>
        alone(`${name}.${rate} frees after ${seconds} s`, () => unit({ name, rate }, 1, 2, seconds, 4)),
      ),
    ]),
  ),
  alone('EnvGen without stages frees', () => kr('EnvGen', 1, 1, 0, 1, 4, ...env([1], []))),
  alone('Linen frees', () => kr('Linen', later().neg().add(1), 0.002, 1, 0.005, 4)),
  alone('Linen frees at once', () => kr('Linen', -1, 0.002, 1, 0.005, 4)),
  ['FreeSelf', 'PauseSelf'].flatMap((name) => [
    alone(`${name} later`, () => kr(name, later())),
    alone(`${name} from the start`, () => kr(name, 1)),
    alone(`${name}WhenDone of Line`, () => kr(`${name}WhenDone`, ar('Line', 0, 1, 0.01, 0))),
    alone(`${name}WhenDone of an envelope that waits`, () => kr(`${name}WhenDone`, envGen('kr', later(), 0))),
    alone(`${name}WhenDone of what is never done`, () => kr(`${name}WhenDone`, later())),
  ]),
  ['PauseSelf', 'PauseSelfWhenDone'].map((name): Case => ({
    name: `${name} resumed`,
    signals: ({ trigger }) => (kr(name, envGen('kr', trigger('kr'), 0, 0.004)), blocksRun()),
    commands: ({ node }) => [0.01, 0.02, 0.03].map((time) => [time, ['/n_run', node, 1]]),
  })),
  {
    name: 'what Done, Free, Pause, FreeSelfWhenDone and PauseSelfWhenDone put out',
    signals: ({ sweep }) => {
      const below = sweep('kr', -2, -1);
      return [
        kr('Done', below),
        kr('Done', kr('Line', 0, 1, 0.02, 0)),
        ...['Free', 'Pause'].map((name) => kr(name, below, -5)),
        ...['FreeSelfWhenDone', 'PauseSelfWhenDone'].map((name) => kr(name, below)),
      ];
    },
  },
] satisfies Family;
