/** Running a plug-in's JavaScript, which may throw or never return. */
import { SourceMap, type SourceMapPayload } from 'node:module';
import { type Context, Script, createContext } from 'node:vm';
import { type Limit, beyond } from '../../limits.js';
import { UserError, messageOf } from '../user-error.js';
import type { PluginScript } from './build.js';

/** Its message names the plug-in. */
export class PluginError extends UserError {}

/** What a script's frames are called in a stack. */
export const stackName = ({ path, version }: PluginScript): string => `${path}#${version}`;

/** The file and line of the plug-in's innermost frame. */
function placeOf(error: unknown, script: PluginScript): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const position = /^(\d+):(\d+)/.exec(stack.split(`${stackName(script)}:`)[1] ?? '');
  if (!position) return '';
  const map = new SourceMap(JSON.parse(script.sourceMap) as SourceMapPayload);
  const entry = map.findEntry(Number(position[1]) - 1, Number(position[2]) - 1);
  return 'originalSource' in entry ? ` (${entry.originalSource}:${entry.originalLine + 1})` : '';
}

export function blame(script: PluginScript, error: unknown): PluginError {
  if (error instanceof PluginError) return error;
  return new PluginError(`plug-in ${script.path}: ${messageOf(error)}${placeOf(error, script)}`);
}

export const overdue = (seconds: Limit): string => `it did not finish: ${beyond(seconds)}`;

let timed: { script: Script; context: Context } | undefined;
let guarding = false;

/**
 * Runs `work`, and blames the plug-in for whatever goes wrong. V8 stops work that overruns without running
 * its `finally` clauses, so the caller's own must put the recorder right.
 */
export function guarded<T>(script: PluginScript, seconds: Limit, work: () => T): T {
  if (guarding) return work();
  // Only the run of a script can be given a time limit.
  timed ??= { script: new Script('work()'), context: createContext() };
  timed.context.work = work;
  guarding = true;
  try {
    return timed.script.runInContext(timed.context, {
      timeout: 1000 * seconds.most,
      displayErrors: false,
    }) as T;
  } catch (error) {
    const stopped = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw blame(script, stopped ? overdue(seconds) : error);
  } finally {
    guarding = false;
  }
}
