import type { Options } from '../options.js';
import { buildPlugin } from '../plugins/build.js';
import { Search } from '../plugins/find.js';
import { notLoaded } from '../plugins/protocol.js';
import { Registry } from '../plugins/registry.js';

/** For a tool: the plug-ins that a server with these options would have. By default, faults go to standard error. */
export async function loadPlugins(
  { pluginPath }: Options,
  report: (problem: string) => void = console.error,
): Promise<Registry> {
  const registry = new Registry();
  const { files, problems } = new Search(pluginPath);
  for (const path of files) {
    try {
      problems.push(...registry.use(path, await buildPlugin(path, () => {})).warnings);
    } catch (error) {
      problems.push(notLoaded(path, error));
    }
  }
  for (const problem of problems) report(problem);
  return registry;
}
