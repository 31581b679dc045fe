// Without the addon nothing flushes subnormal numbers, which are slow, and at which a decay can stick for ever.
// So a tail must leave the same bytes in its synth and its delay lines whether they are flushed or not.
import t from 'tap';
import { Globals } from '../../src/memory/records.js';
import { flushToZero } from '../../src/server/native.js';
import { createRig } from '../support/rig.js';
import { type Signal, ar, kr, synthDef } from '../support/synthdef.js';
import { needsAddon } from '../support/tools.js';

/** Falling 60 dB in this time, even a double has run out within the blocks. */
const DECAY = 0.05;
const BLOCKS = 5000;
const USED_BYTES = 2 ** 19;
const ECHO = [0.01, 0.00213, DECAY];

/** The inputs after the signal, by the names of the UGens that take them. */
const FILTERS: Record<string, number[]> = {
  'OnePole Integrator LeakDC': [0.99],
  'LPF HPF': [300],
  'RLPF RHPF BPF BRF Resonz BLowPass BHiPass BBandPass BBandStop BAllPass': [900, 0.3],
  'MidEQ BPeakEQ BLowShelf BHiShelf': [900, 0.5, 6],
  TwoPole: [900, 0.99],
  FOS: [1, 0.5, 0.99],
  SOS: [1, 0, 0, 1.9, -0.95],
  MoogFF: [900, 2, 0],
  Ringz: [900, DECAY],
  Formlet: [900, 0.01, DECAY],
  'Decay Lag Lag2 Lag3': [DECAY],
  'Decay2 LagUD Lag2UD Lag3UD Amplitude': [0.01, DECAY],
  PeakFollower: [0.99],
  'CombN CombL CombC AllpassN AllpassL AllpassC': ECHO,
  Pluck: [1, ...ECHO, 0.3],
  Klank: [1, 0, 1, 900, 1, DECAY],
  FreeVerb: [0.5, 0, 0.5],
  Spring: [1e6, 0.01],
};

const TAILS: Record<string, (click: Signal) => unknown> = {
  ...Object.fromEntries(
    Object.entries(FILTERS).flatMap(([names, inputs]) =>
      names.split(' ').map((name) => [name, (click) => ar('Out', 0, ar(name, click, inputs))]),
    ),
  ),
  Hilbert: (click) => ar('Out', 0, ar.multi(2, 'Hilbert', click)),
  FreqShift: (click) => ar('Out', 0, ar('FreqShift', click, 100, 0)),
  Compander: (click) => ar('Out', 0, ar('Compander', click, click, 0.1, 1, 0.5, 0.01, 0.01)),
  FreeVerb2: (click) => ar('Out', 0, ar.multi(2, 'FreeVerb2', click, click, 0.5, 0, 0.5)),
  GVerb: (click) => ar('Out', 0, ar.multi(2, 'GVerb', click, 5, DECAY, 0.5, 0.5, 15, 1, 0.7, 0.5, 10)),
  'Lag.kr': () => kr('Out', 0, kr('Lag', kr('Impulse', 0, 0), DECAY)),
  LocalOut(click) {
    const sum = ar('LocalIn', 0).madd(0.9, click);
    ar('LocalOut', sum);
    ar('Out', 0, sum);
  },
};

await t.test('no tail ends in subnormal numbers', needsAddon('kilonova'), async (t) => {
  const rig = createRig({ keepsSubnormals: true });
  const { heap, map } = rig.world;
  const pool = heap.u8.subarray(map.pool.start, map.pool.start + USED_BYTES);
  const defs = Object.entries(TAILS).map(([name, build]) =>
    rig.load(synthDef(name, () => build(ar('Impulse', 0, 0)))),
  );
  const empty = pool.slice();

  /** The bytes of the pool that a synth's tail has changed. */
  function playEach() {
    return defs.map((def) => {
      // Some units keep the number of a block.
      heap.set(map.globals, Globals.block, 0);
      const node = def.play();
      const started = pool.slice();
      rig.run(BLOCKS, 0);
      const changes = pool.map((byte, i) => byte ^ started[i]);
      rig.tree.end(node);
      rig.run(1, 0);
      pool.set(empty);
      return changes;
    });
  }

  const unflushed = playEach();
  flushToZero();
  const flushed = playEach();
  const differing = Object.keys(TAILS).filter((_, i) => Buffer.compare(unflushed[i], flushed[i]) !== 0);
  t.strictSame(differing, []);
});
