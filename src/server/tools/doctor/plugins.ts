/** Checks plug-ins by loading them. */
import type { World } from '../../../memory/world.js';
import { loadAddon } from '../../native.js';
import type { Options } from '../../options.js';
import { NativeLibraries } from '../../plugins/native-libraries.js';
import { loadPlugins } from '../plugin-loading.js';
import { type Finding, failure, ok, warning } from './finding.js';
import { BUILD_ADDONS } from './installation.js';

export async function checkScripts(options: Options): Promise<Finding[]> {
  if (options.pluginPath === undefined) return [ok('No TypeScript plug-ins, since there is no -U')];
  const faults: Finding[] = [];
  await loadPlugins(options, (problem) => faults.push(failure(problem, 'Correct it, or take it out of -U.')));
  return faults.length > 0 ? faults : [ok(`The TypeScript plug-ins of ${options.pluginPath}`)];
}

export function checkLibraries(world: World): Finding[] {
  const outcomes = new NativeLibraries(world).loadAll();
  if (outcomes.length > 0 && !loadAddon('host'))
    return [warning(`${outcomes.length} compiled plug-ins need the addon host`, `Run: ${BUILD_ADDONS}`)];
  const refusals = outcomes.filter(Boolean);
  return [
    ok(`Compiled plug-ins that load: ${outcomes.length - refusals.length}`),
    ...refusals.map((refusal) =>
      warning(refusal, 'Build it for SuperCollider 3.13 and this machine, or remove it.'),
    ),
  ];
}
