import { ALL_COMMAND_NAMES } from '../../protocol/commands.js';
import type { Handler, Handlers } from '../core.js';
import { bufferCommands } from './buffers.js';
import { busCommands } from './buses.js';
import { controlCommands } from './controls.js';
import { defCommands } from './defs.js';
import { groupCommands } from './groups.js';
import { monitoringCommands } from './monitoring.js';
import { nativeCommands } from './native.js';
import { nodeCommands } from './nodes.js';
import { serverCommands } from './server.js';
import { synthCommands } from './synths.js';
import { unitCommands } from './units.js';

const byName: Handlers = {
  ...bufferCommands,
  ...busCommands,
  ...controlCommands,
  ...defCommands,
  ...groupCommands,
  ...monitoringCommands,
  ...nativeCommands,
  ...nodeCommands,
  ...serverCommands,
  ...synthCommands,
  ...unitCommands,
};

/** By command number. The commands that have none reach the audio thread only as tickets. */
export const HANDLERS: readonly Handler[] = ALL_COMMAND_NAMES.map((name) => byName[name] ?? (() => {}));
