/**
 * Plays notes to nobody before the device starts. Code that runs for the first time is many times slower than
 * it will be, and so is a page that is touched for the first time. Control thread.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ReadyDef } from '../control/def-store.js';
import { NOBODY } from '../control/clients.js';
import { type Value, encodeMessage, encodeTaggedBundle, float, int, string } from '../osc/encode.js';
import { Command } from '../protocol/commands.js';
import { NTP_OFFSET_SECONDS, type Switchboard } from './switchboard.js';

const MILLISECONDS = 50;
/** Enough to be cut into several jobs. */
const VOICES = 24;
const [PARALLEL, ORDINARY, FIRST_VOICE] = [1, 2, 10];
const AT_ONCE = 1n;

function message(address: string, ...args: (number | string | Value)[]): Buffer {
  const values = args.map((arg) =>
    typeof arg === 'object' ? arg : typeof arg === 'string' ? string(arg) : int(arg),
  );
  return encodeMessage(address, values);
}

/** Its failures are kept quiet, since the server's tables may be too small for it. */
const bundle = (timeTag: bigint, messages: Buffer[]) =>
  encodeTaggedBundle(timeTag, [message('/error', -1), ...messages]);

/** Packets that end as they began, with an empty tree. */
function scene(def: string, epoch: number): Buffer[] {
  const due = (BigInt(epoch + NTP_OFFSET_SECONDS) << 32n) + 1n;
  const ids = Array.from({ length: VOICES }, (_, i) => FIRST_VOICE + i);
  const start = (id: number) =>
    message('/s_new', def, id, id & 1, id & 2 ? PARALLEL : ORDINARY, 1, float(id), 'pan', 0);
  const starts = ids.map(start);
  return [
    bundle(AT_ONCE, [message('/p_new', PARALLEL, 0, 0), message('/g_new', ORDINARY, 1, 0), starts[0]]),
    bundle(due, starts.slice(1, -1)),
    bundle(due, [starts[VOICES - 1], message('/n_free', FIRST_VOICE)]),
    bundle(AT_ONCE, [message('/status'), message('/c_set', 0, float(0)), message('/n_set', PARALLEL, 1, 60)]),
    // A gate of -1 ends a note at once.
    bundle(
      due,
      ids.map((id) => message('/n_set', id, 2, float(id & 4 ? -1 : 0))),
    ),
    bundle(due, [message('/n_free', PARALLEL, ORDINARY)]),
  ];
}

/** `def` has a gate as its third control. Replies must be relayed meanwhile. It leaves nothing behind. */
export async function rehearse(switchboard: Switchboard, def: ReadyDef): Promise<void> {
  const { control } = switchboard;
  const { stages } = control;
  stages.addOwn('/d_recv', (command) => {
    command.installs.push([Command.installDef, ...control.defs.add([def])]);
  });
  await stages.ended;
  const packets = scene(def.name, switchboard.epoch);
  const end = performance.now() + MILLISECONDS;
  do {
    for (const packet of packets) {
      switchboard.receive(NOBODY, packet);
      await switchboard.caughtUp();
    }
    await nextTurn();
  } while (performance.now() < end);
  switchboard.receive(
    NOBODY,
    bundle(AT_ONCE, [message('/clearSched'), message('/g_freeAll', 0), message('/d_freeAll')]),
  );
  await switchboard.caughtUp();
}
