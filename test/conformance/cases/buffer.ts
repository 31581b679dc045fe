import {
  ar,
  controls,
  everyRate,
  gate,
  ir,
  kr,
  localBuf,
  sound,
  sweep,
  trigger,
  type Family,
} from '../index.js';

const FACTS = ['BufChannels', 'BufDur', 'BufFrames', 'BufRateScale', 'BufSampleRate', 'BufSamples'];

const rough = (index: number) => ((index * index * 37 + index * 11 + 5) % 101) / 50 - 1;
const mono = { frames: 700, samples: rough };
const stereo = { frames: 500, channels: 2, samples: rough };
const tape = { frames: 300, channels: 2, samples: rough };
/** What a unit records is heard by playing it. */
const playedBack = {
  buffers: { tape },
  observe: (_, { buffers }) => ar.multi(2, 'PlayBuf', buffers.tape, 1, 1, 7, 1, 0),
};

export default [
  {
    name: `${FACTS.join(', ')} of a buffer and of LocalBuf after MaxLocalBufs`,
    buffers: { stereo: { frames: 300, channels: 2 } },
    signals: ({ buffers }) =>
      [buffers.stereo, localBuf(100, 3), localBuf(17.9)].flatMap((buffer) =>
        FACTS.map((name) => [ir(name, buffer), kr(name, buffer)]),
      ),
  },
  everyRate(
    'PlayBuf',
    {
      buffer: ({ buffers }) => buffers.stereo,
      rate: sweep(-1, 3),
      trigger: trigger(),
      start: 100.3,
      loop: 1,
      action: 0,
    },
    { buffers: { stereo }, outputs: 2 },
  ),
  ...[0, 1].map((loop) => ({
    name: `PlayBuf past both ends with loop=${loop}`,
    buffers: { mono },
    signals: ({ buffers }) =>
      [
        [1, 0],
        [0.731, 0],
        [-1.37, 650],
        [0, 12.5],
        [7.9, -30],
        [33.3, 900],
        [-2000.1, 5],
      ].map(([rate, start]) => ar('PlayBuf', buffers.mono, rate, 1, start, loop, 0)),
  })),
  {
    name: 'PlayBuf with more and fewer channels than its buffer',
    buffers: { stereo, tiny: { frames: 3, samples: rough } },
    signals: ({ buffers }) => [
      ar.multi(3, 'PlayBuf', buffers.stereo, 0.9, 1, 0, 1, 0),
      ar('PlayBuf', buffers.stereo, 0.9, 1, 0, 1, 0),
      ar('PlayBuf', buffers.tiny, 0.3, 1, 0, 1, 0),
    ],
  },
  {
    name: 'PlayBuf far into a long buffer',
    seconds: 0.5,
    buffers: { long: { frames: 40000, gen: ['sine2', 4, 1234, 0.5, 9871, 0.3] } },
    signals: ({ buffers }) =>
      [3.3, -0.918].map((rate) => ar('PlayBuf', buffers.long, rate, 1, 30000.7, 1, 0)),
  },
  {
    name: 'PlayBuf of three channels, frame by frame, evenly and with vibrato',
    seconds: 0.2,
    buffers: { wide: { frames: 3000, channels: 3, samples: rough } },
    signals: ({ buffers, sound }) =>
      [1, -2.3, sound().madd(0.3, 1)].flatMap((rate, i) =>
        ar.multi(3, 'PlayBuf', buffers.wide, rate, 1, 9, i % 2, 0),
      ),
  },
  {
    name: 'PlayBuf while its buffer is freed and made anew',
    buffers: { mono },
    signals: ({ buffers }) => ar('PlayBuf', buffers.mono, 0.8, 1, 0, 1, 0),
    commands: ({ buffers }) => [
      [0.01, ['/b_free', buffers.mono]],
      [0.02, ['/b_alloc', buffers.mono, 50], ['/b_fill', buffers.mono, 5, 20, 1]],
    ],
  },
  {
    name: 'PlayBuf and RecordBuf free their synth at the end',
    buffers: { mono, tape },
    signals: ({ buffers }) => ar('PlayBuf', buffers.mono, 0.6, 1, 0, 0, 2),
    defs: {
      recorder: ({ buffers, sound }) => {
        ar('RecordBuf', buffers.tape, 0, 1, 0, 1, 0, 1, 2, sound(), sound());
        return sound();
      },
    },
    commands: ({ synth, node, group }) => [[0, synth('recorder', node + 1, 1, group)]],
  },
  ...[1, 2, 4].map((points) =>
    everyRate(
      'BufRd',
      {
        buffer: ({ buffers }) => buffers.stereo,
        phase: sweep(-100, 620).only('own'),
        loop: gate().only('const', 'kr'),
        points,
      },
      { buffers: { stereo }, outputs: 2, label: `points=${points}`, otherClocks: points === 4 },
    ),
  ),
  {
    name: 'BufRd with its interpolation from a control, and with the wrong channels',
    buffers: { mono, stereo },
    signals: ({ buffers, sweep }) => {
      const phase = sweep('ar', 0, 499);
      return [
        ...Object.values(controls({ a: 0, b: 1, c: 2, d: 3, e: 4 })).map((points) =>
          ar('BufRd', buffers.mono, phase, 1, points),
        ),
        ar('BufRd', buffers.stereo, phase, 1, 2),
        ar.multi(2, 'BufRd', buffers.mono, phase, 1, 4),
      ];
    },
  },
  everyRate(
    'BufWr',
    {
      buffer: ({ buffers }) => buffers.tape,
      phase: sweep(-50, 350).only('own'),
      loop: gate().only('const', 'kr'),
      left: sound(),
      right: sound(),
    },
    playedBack,
  ),
  everyRate(
    'RecordBuf',
    {
      buffer: ({ buffers }) => buffers.tape,
      offset: 20,
      recLevel: sweep(0, 1).only('const', 'kr'),
      preLevel: sweep(0, 0.9).only('const', 'kr'),
      run: sweep(-0.5, 1).only('const', 'kr'),
      loop: 1,
      trigger: trigger().only('const', 'kr'),
      action: 0,
      left: sound(),
      right: sound(),
    },
    playedBack,
  ),
  ...[
    [1, 0],
    [0.5, 0.25],
  ].flatMap((levels) =>
    [
      [10, 1, 0],
      [250, -1, 0],
      [400, 1, 1],
      [-5, -1, 1],
      [0, 'gate', 1],
    ].map(([offset, run, loop]) => ({
      name: `RecordBuf with levels=${levels} offset=${offset} run=${run} loop=${loop}`,
      buffers: { tape },
      signals: (scope) => {
        const running = run === 'gate' ? scope.gate('kr') : run;
        ar(
          'RecordBuf',
          scope.buffers.tape,
          offset as number,
          levels,
          running,
          loop as number,
          1,
          0,
          scope.sound(),
          scope.sound(),
        );
        return playedBack.observe([], scope);
      },
    })),
  ),
  everyRate(
    'ScopeOut',
    { buffer: ({ buffers }) => buffers.tape, left: sound(), right: sound() },
    { ...playedBack, outputs: 0, otherClocks: false },
  ),
  {
    name: 'SetBuf and ClearBuf on a LocalBuf and on a buffer',
    buffers: { small: { frames: 8, samples: rough } },
    signals: ({ buffers }) => {
      const local = localBuf(6);
      ir('ClearBuf', local);
      ir('SetBuf', local, 3, 5, [1, 2, 3, 4, 5]);
      ir('SetBuf', buffers.small, 1, 2, [7, 8]);
      return [local, buffers.small].map((buffer) => ar('PlayBuf', buffer, 1, 1, 0, 1, 0));
    },
  },
  {
    name: 'PlayBuf, BufRd and RecordBuf set Done until triggered again',
    buffers: { short: { frames: 200, samples: rough } },
    signals: ({ buffers, trigger, sweep, sound }) =>
      [
        ar('PlayBuf', buffers.short, 1, trigger('ar'), 0, 0, 0),
        ar('BufRd', buffers.short, sweep('ar', 0, 210), 0, 2),
        ar('RecordBuf', buffers.short, 0, 1, 0, 1, 0, trigger('kr'), 0, sound()),
      ].map((it) => kr('Done', it)),
  },
  {
    name: 'BufWr and RecordBuf with too few and too many channels',
    buffers: { tape },
    signals: (scope) => [
      kr('Done', ar('BufWr', scope.buffers.tape, scope.sweep('ar', 0, 200), 1, scope.sound())),
      kr(
        'Done',
        ar(
          'BufWr',
          scope.buffers.tape,
          scope.sweep('ar', 0, 200),
          1,
          scope.sound(),
          scope.sound(),
          scope.sound(),
        ),
      ),
      kr('Done', ar('RecordBuf', scope.buffers.tape, 0, 1, 0, 1, 1, 1, 0, scope.sound())),
      playedBack.observe([], scope),
    ],
  },
  {
    name: 'PlayBuf, BufRd, BufWr, RecordBuf and BufDur when their buffer is freed',
    buffers: { mono },
    signals: ({ buffers, sound, sweep }) => [
      ...[
        ar('PlayBuf', buffers.mono, 1, 1, 0, 1, 0),
        ar('BufRd', buffers.mono, sweep('ar', 0, 200), 1, 2),
        ar('BufWr', buffers.mono, sweep('ar', 0, 200), 1, sound()),
        ar('RecordBuf', buffers.mono, 0, 1, 0, 1, 1, 1, 0, sound()),
        ar('BufDelayN', buffers.mono, sound(), 0.001),
        ar('DelTapWr', buffers.mono, sound()),
      ].map((it) => kr('Done', it)),
      FACTS.map((name) => kr(name, buffers.mono)),
    ],
    commands: ({ buffers }) => [[0.02, ['/b_free', buffers.mono]]],
  },
] satisfies Family;
