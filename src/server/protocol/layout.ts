/** The server's own structures in the shared memory. Every thread derives the same addresses. */
import { Ring } from '../../atomics-sync/ring.js';
import { WakeUp } from '../../atomics-sync/wake-up.js';
import { LIMITS } from '../../limits.js';
import { Def } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { layOutScheduling } from '../../pgroup/scheduling.js';
import { struct } from '../../wasm/struct.js';
import { MAX_RECORD_WORDS } from './words.js';

const COMMAND_RING_WORDS = 2 * MAX_RECORD_WORDS + 16;
const REPLY_RING_WORDS = 4 * MAX_RECORD_WORDS;
const DEF_DATA_BYTES = LIMITS.defDataBytes.most;

/**
 * What the server keeps of a def, beside its `Def` record. A variant is a def of its own.
 * The control thread fills it in; from `installDef` until `defReleased` it is the audio thread's.
 */
export const DefInfo = struct({
  name: 'i32',
  /** One float for each control. */
  defaults: 'i32',
  /** For each control, the symbol of the name that starts there, or `NO_SYMBOL`. */
  labels: 'i32',
  /** Pairs of a symbol and a control's index. */
  names: 'i32',
  nameCount: 'i32',
  /** For /u_cmd: pairs of a unit's index and a symbol. */
  commands: 'i32',
  commandCount: 'i32',
  /** The `Def` of its next variant, or 0. */
  nextVariant: 'i32',
  isVariant: 'i32',
  /** Its synths, its name while that leads to it, and the def whose next variant it is. */
  users: 'i32',
});

export function layOut({ map, config, heap }: World) {
  return map.extend((take) => {
    const ring = (words: number) => new Ring(heap.i32, take(Ring.bytes(words)), words);
    const start = take(0);
    return {
      commands: ring(COMMAND_RING_WORDS),
      replies: ring(REPLY_RING_WORDS),
      rings: { start, bytes: take(0) - start },
      /** Wakes the control thread when there are replies. */
      repliesReady: new WakeUp(heap.i32, take(WakeUp.bytes())),
      /** Where the control thread puts a packet together. */
      draft: take(4 * MAX_RECORD_WORDS),
      /** Counts the messages of compiled code that have been sent to every thread. */
      codeSent: take(4),
      /** One `DefInfo` for each `Def`. */
      defInfos: take(map.defSlots * DefInfo.bytes),
      defData: { start: take(DEF_DATA_BYTES), bytes: DEF_DATA_BYTES },
      scheduling: layOutScheduling(take, config),
    };
  });
}

export type Layout = ReturnType<typeof layOut>;

export function infoOf({ map }: World, layout: Layout, def: number): number {
  return layout.defInfos + ((def - map.defs) / Def.bytes) * DefInfo.bytes;
}
