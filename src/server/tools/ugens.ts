import { UGENS, UGENS_BY_FAMILY } from '../../dsp/ugens/index.js';
import { serverOptions } from '../options.js';
import { loadPlugins } from './plugin-loading.js';

/** `kilonova ugens`: one line for each UGen, with its rates, family and inputs. */
export async function ugens(flags: readonly string[]): Promise<void> {
  const plugins = await loadPlugins(serverOptions(flags));
  const added = [...plugins.ugens.values()].filter(({ name }) => !UGENS.has(name));
  const rows = [...UGENS_BY_FAMILY, ['plug-in', added] as const].flatMap(([family, members]) =>
    members.map(({ name, declaration: { rates, inputs } }) =>
      `${name.padEnd(21)}${rates.padEnd(13)}${family.padEnd(12)}${inputs.join(' ')}`.trimEnd(),
    ),
  );
  console.log(rows.sort().join('\n'));
}
