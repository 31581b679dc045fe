/** Keeps the `Desktop` record up to date. Control thread. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Desktop } from '../../memory/desktop.js';
import type { World } from '../../memory/world.js';
import { requireAddon } from '../native.js';
import { messageOf } from '../user-error.js';

const POLL_MILLISECONDS = 5;
/** How long the first def waits for a reading, so that its synths start where the pointer is. */
const PATIENCE_MILLISECONDS = 1000;

/** `DesktopStatus` of native/src/desktop.h: two good states, then the problems. */
const [CONNECTING, FOLLOWING] = [0, 1];
const PROBLEMS = [
  'libX11.so.6 is not installed',
  'no X display can be opened: see $DISPLAY',
  'the connection to the X display was lost',
];

/** Settles with the first reading, or when there will be none. */
export function followDesktop({ heap, map }: World, warn: (line: string) => void): Promise<void> {
  const record = heap.i32.subarray(map.desktop / 4, (map.desktop + Desktop.bytes) / 4);
  return new Promise((settle) => {
    setTimeout(settle, PATIENCE_MILLISECONDS).unref();
    const poll = async () => {
      for (; ; await sleep(POLL_MILLISECONDS, undefined, { ref: false })) {
        const status = requireAddon().readDesktop(record);
        if (status > FOLLOWING) throw new Error(PROBLEMS[status - FOLLOWING - 1]);
        if (status !== CONNECTING) settle();
      }
    };
    poll().catch((error) => {
      warn(`MouseX, MouseY, MouseButton and KeyState will not move: ${messageOf(error)}`);
      settle();
    });
  });
}
