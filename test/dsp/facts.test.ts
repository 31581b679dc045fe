// What conformance cases cannot show, because it depends on the whole server or goes to the log.
import t from 'tap';
import { KILONOVA, render } from '../support/render.js';
import { float, type ScoreEvent } from '../support/score.js';
import { ar, controls, ir, kr, synthDef, type Input } from '../support/synthdef.js';

const BLOCK = 64;
const blocks = (count: number) => (count * BLOCK) / 48000;
const started = (build: () => unknown): ScoreEvent => [
  0,
  ['/d_recv', synthDef('test', build)],
  ['/s_new', 'test', 1000, 0, 0],
];
const show = (values: Input[]) =>
  ar(
    'Out',
    0,
    values.map((value) => ar('K2A', value)),
  );

t.test('the information UGens tell the options, and count the synths', async (t) => {
  const names = ['AudioBuses', 'ControlBuses', 'Buffers', 'InputBuses', 'OutputBuses', 'RunningSynths'];
  const events: ScoreEvent[] = [
    started(() => show([...names.map((name) => ir(`Num${name}`)), kr('NumRunningSynths')])),
    [blocks(2.5), ['/d_recv', synthDef('idle', () => kr('DC', 0))], ['/s_new', 'idle', 1001, 0, 0]],
    [blocks(6)],
  ];
  const { channels } = await render(KILONOVA, events, {
    channels: 7,
    input: [new Float32Array(BLOCK)],
    flags: ['-a', 100, '-c', 200, '-b', 256],
  });
  t.same(
    channels.map((channel) => channel[5 * BLOCK]),
    [100, 200, 256, 1, 7, 1, 2],
  );
});

t.test('CheckBadValues prints what scsynth prints', async (t) => {
  const input = new Float32Array(4 * BLOCK).fill(1);
  input.set([0, NaN, NaN, 1, -Infinity], 70);
  const checks = () => [1, 2].map((post) => ar('CheckBadValues', ar('In', 2), 7, post));
  const { printed } = await render(KILONOVA, [started(checks), [blocks(2)]], { input: [input] });
  t.same(printed.match(/.*found.*/g), [
    'NaN found in Synth 1000, ID: 7',
    'NaN found in Synth 1000, ID: 7',
    'Infinite number found in Synth 1000, ID: 7',
    'CheckBadValues: NaN found in Synth 1000, ID 7 (previous 72 values were normal)',
    'CheckBadValues: normal found in Synth 1000, ID 7 (previous 2 values were NaN)',
    'CheckBadValues: infinity found in Synth 1000, ID 7 (previous 1 values were normal)',
    'CheckBadValues: normal found in Synth 1000, ID 7 (previous 1 values were infinity)',
  ]);
});

t.test('a bus that does not exist is silent, and takes no writes', async (t) => {
  const build = () => {
    const { bus } = controls({ bus: 20000 });
    const one = ar('DC', 1);
    for (const name of ['Out', 'ReplaceOut', 'OffsetOut']) ar(name, bus, one, one);
    ar('XOut', bus, 0.5, one, one);
    kr('Out', bus, 1, 1);
    const heard = [
      ar('In', bus),
      ar('InFeedback', bus),
      ...['In', 'InTrig', 'LagIn'].map((name) => ar('K2A', kr(name, bus, 0.1))),
    ];
    ar(
      'Out',
      0,
      heard.reduce((sum, each) => sum.add(each), ar('DC', 0.25)),
    );
  };
  const moves = [1e6, 3e38].map((bus, i): ScoreEvent => [
    blocks(i + 1.5),
    ['/n_set', 1000, 'bus', float(bus)],
  ]);
  const { channels } = await render(KILONOVA, [started(build), ...moves, [blocks(6)]]);
  t.same(
    channels.map((channel) => [...new Set(channel)]),
    [[0.25], [0]],
  );
});
