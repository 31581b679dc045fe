/** What passes between the control thread and the compiling threads about plug-ins. */
import { messageOf } from '../user-error.js';

/** The key, in a new thread's environment data, of the `PluginScript`s in use. */
export const SCRIPTS_IN_USE = 'kilonova plug-ins';

/** What loading or unloading a plug-in has done. */
export interface Change {
  /** All that it defines. */
  readonly names: readonly string[];
  readonly changedUGens: readonly string[];
  readonly warnings: readonly string[];
}

export const notLoaded = (path: string, error: unknown): string =>
  `Could not load the plug-in ${path}: ${messageOf(error).replace(`plug-in ${path}: `, '')}`;
