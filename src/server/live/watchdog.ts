/** Notices when blocks have stopped: the device no longer asks for them, or one never ends. Control thread. */
import { Globals } from '../../memory/records.js';
import type { World } from '../../memory/world.js';

const STALLED = 'the audio device has stopped calling, or a block does not end';
const WARN_SECONDS = 2;
const GIVE_UP_SECONDS = 10;

/** Returns what ends the watch. It counts ticks, not time, so a machine that has slept raises no alarm. */
export function watchBlocks(
  { heap, map }: World,
  warn: (line: string) => void,
  giveUp: (reason: string) => void,
): () => void {
  let lastBlock = 0;
  let seconds = 0;
  const timer = setInterval(() => {
    const block = heap.get(map.globals, Globals.block);
    if (block !== lastBlock && seconds >= WARN_SECONDS) warn('Audio is running again');
    seconds = block === lastBlock ? seconds + 1 : 0;
    lastBlock = block;
    if (seconds === WARN_SECONDS) warn(`No audio for ${seconds} s: ${STALLED}`);
    if (seconds === GIVE_UP_SECONDS) giveUp(`no audio for ${seconds} s: ${STALLED}`);
  }, 1000);
  return () => clearInterval(timer);
}
