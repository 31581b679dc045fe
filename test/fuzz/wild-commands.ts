// Random commands, with wild numbers, types and counts among their arguments.
import { copyFileSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMMAND_NAMES } from '../../src/server/protocol/commands.js';
import { broken, writer } from '../server/fixtures.js';
import { CONTROL_BUSES, DEFS, commandMaker } from '../server/random-commands.js';
import { FIXTURES, HEADERS, SAMPLES } from '../sound-files/support.js';
import type { Random } from '../support/random.js';
import { type Argument, type Command, bundle, float, message } from '../support/score.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { WILD_FLOATS, WILD_INTS, damage, some } from './damage.js';

const SOUND = 'sound.wav';

/** Each has the controls that `commandMaker` sets, which here steer buffers, the pool and other nodes. */
const acting = (name: string, act: (value, row) => unknown, variants = {}) =>
  synthDef(
    name,
    () => {
      const { value, row } = controls({ bus: 0, value: 1, row: [2, 3, 4] });
      act(value, row);
    },
    { variants },
  );

export const WILD_DEFS = [
  ...DEFS,
  acting('ender', (action, [id, other]) => [
    kr('Line', 0, 1, 0.004, action),
    kr('Free', id, id),
    kr('Pause', id, other),
  ]),
  acting('player', (buffer, [rate, delay]) => {
    const sound = ar('CombL', ar('PlayBuf', buffer, rate, 1, 0, 1, 0), delay.mul(0.01), 0.001, 1);
    ar('RecordBuf', rate, 0, 1, 0, 1, 1, 1, 0, sound);
    ar('OffsetOut', 0, sound);
  }),
  acting('streamer', (buffer, [other]) => ar('DiskOut', other, ar('DiskIn', buffer, 1))),
];
/** Their names meet those of other defs and variants. */
const RIVALS = [
  writer('a.low', 2, { variants: { x: {} } }),
  writer('a', 3, { variants: { x: {}, low: {} } }),
  broken,
];
const NAMES = ['a', 'b', 'a.low', 'a.x', 'a.low.x', 'ender', 'player', 'streamer'];
const TEXTS = [
  ...NAMES,
  '',
  'c',
  'c0',
  'a1023',
  'a99999999999',
  'value',
  'row',
  SOUND,
  '*',
  '.',
  '..',
  'é'.repeat(200),
];
const ROUTINES = ['sine1', 'sine2', 'sine3', 'cheby', 'normalize', 'wnormalize', 'copy', 'PreparePartConv'];

/** The flags of a server for these commands. `-P` keeps it in a temporary folder, whatever becomes of a path. */
export function confined() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kilonova-fuzz-')));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const restock = () => {
    copyFileSync(join(FIXTURES, 'double.wav'), join(folder, SOUND));
    writeFileSync(join(folder, 'a.scsyndef'), DEFS[0]);
  };
  return {
    folder,
    restock,
    flags: ['-P', folder, '-c', CONTROL_BUSES, '-n', 16, '-d', 16, '-m', 256, '-w', 1],
  };
}

export function wildPackets(random: Random, inSeconds: (delay: number) => number): () => Buffer {
  const tame = commandMaker(random, SOUND);
  const small = () => random.int(4);
  const wild = (): Argument =>
    random.pick<() => Argument>([
      () => random.pick(WILD_INTS),
      () => random.pick(WILD_INTS),
      () => float(random.pick(WILD_FLOATS)),
      () => random.pick(TEXTS),
      () => some(random, 2, wild),
      () => (random.chance(0.3) ? packet() : Buffer.alloc(small())),
      small,
    ])();

  /** What scsynth could not be asked in `commandMaker`. */
  const rare = () =>
    random.pick<() => Command>([
      () => [random.int(COMMAND_NAMES.length + 4), ...some(random, 6, wild)],
      () => [
        '/s_new',
        random.pick(NAMES),
        -1,
        small(),
        random.int(11),
        'value',
        random.int(15),
        'row',
        [small(), small()],
      ],
      () => [
        '/s_new',
        random.pick(NAMES),
        random.int(11),
        small(),
        0,
        'value',
        small(),
        'row',
        [small(), small()],
      ],
      () => ['/d_recv', random.pick([...WILD_DEFS, ...RIVALS]), packet()],
      () => [random.pick(['/d_free', '/d_load', '/d_loadDir']), random.pick(TEXTS)],
      () => ['/b_gen', small(), random.pick(ROUTINES), random.int(8), ...some(random, 6, small)],
      () => ['/b_write', small(), 'out', random.pick(HEADERS), random.pick(SAMPLES), -1, 0, random.int(2)],
      () => ['/b_read', small(), random.pick([SOUND, 'out']), 0, -1, 0, 1],
      () => ['/b_alloc', small(), 256, 1 + random.int(2), packet(), small()],
      () => [random.pick(['/n_fill', '/b_setSampleRate', '/n_trace', '/g_dumpTree']), small(), 1, 3, 1],
    ])();

  function command(): Command {
    const [address, ...args] = random.chance(0.3) ? rare() : tame();
    for (let edits = random.pick([0, 0, 1, 1, 2, 4]); edits > 0; edits--)
      args.splice(
        random.int(args.length + 1),
        random.pick([0, 1, 1, 1, 2]),
        ...(random.chance(0.9) ? [wild()] : []),
      );
    return [address, ...args];
  }

  function packet(): Buffer {
    const time = () =>
      random.pick<number | 'now'>(['now', inSeconds(random.float(-0.001, 0.02)), inSeconds(1e6)]);
    const whole = random.chance(0.15) ? bundle(time(), ...some(random, 4, packet)) : message(...command());
    return random.chance(0.08) ? damage(whole, random) : whole;
  }
  return packet;
}
