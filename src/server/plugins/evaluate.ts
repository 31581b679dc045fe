/** Runs a plug-in's script on a compiling thread, and collects what it exports. */
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import { type Outputs, UGen } from '../../dsp/builder/ugen.js';
import { PLUGIN_LIMITS } from '../../limits.js';
import * as api from '../../plugin.js';
import { Float } from '../../wasm/index.js';
import type { PluginScript } from './build.js';
import { BufferFill, PluginCommand } from './definitions.js';
import { API_NAME } from './find.js';
import { guarded, stackName } from './guard.js';

export interface Plugin {
  readonly script: PluginScript;
  readonly ugens: readonly UGen[];
  readonly fills: readonly BufferFill[];
  readonly commands: readonly PluginCommand[];
}

type Body = (...args: unknown[]) => unknown;

function digestOf(values: Float32Array): string {
  // Importing it would slow every boot.
  const { createHash } = createRequire(import.meta.url)('node:crypto') as typeof import('node:crypto');
  return createHash('sha256').update(values).digest('hex');
}

/** Named by its values, so that a reloaded plug-in shares the tables that it has not changed. */
const table: typeof api.table = (_, length, value) => {
  let shared: ReturnType<typeof api.table> | undefined;
  return () => {
    if (!shared) {
      if (!Number.isInteger(length) || length < 1)
        throw new RangeError(`a table cannot have ${length} values`);
      const values = Float32Array.from({ length }, (_, i) => value(i));
      shared = api.table(digestOf(values), length, (i) => values[i]);
    }
    return shared();
  };
};

/** The server's own builder, whatever copy of the package lies near the file. Its names are the script's own. */
function apiFor(script: PluginScript): object {
  const scoped =
    (define: (...args: never[]) => unknown) =>
    (name: string, ...rest: unknown[]): unknown => {
      const body = rest.pop() as Body;
      const watched: Body = (...args) => guarded(script, PLUGIN_LIMITS.loadSeconds, () => body(...args));
      const unique = `${name}@${basename(script.path)}#${script.version}`;
      return Reflect.apply(define, undefined, [unique, ...rest, watched]);
    };
  const kernels = { kernel: scoped(api.kernel), procedure: scoped(api.procedure) };
  return { ...api, ...kernels, pureKernel: scoped(api.pureKernel), table };
}

function checked(outputs: Outputs): Outputs {
  if (outputs === undefined || [outputs].flat().every((it) => it instanceof Float)) return outputs;
  throw new TypeError('a UGen must return a Float, an array of them, or nothing');
}

/** Nothing has checked the script's types. */
function watchedUGen(script: PluginScript, { name, declaration, build }: UGen): UGen {
  const { rates, inputs } = { ...declaration };
  if (typeof rates !== 'string' || !/^(ar|kr|ir|dr)( (ar|kr|ir|dr))*$/.test(rates) || !Array.isArray(inputs))
    throw new TypeError(`${name} needs a declaration like { rates: 'ar kr', inputs: ['freq'] }`);
  const watched: UGen['build'] = (...args) =>
    guarded(script, PLUGIN_LIMITS.loadSeconds, () => checked(build(...args)));
  return new UGen(name, declaration, watched, script.version);
}

export function evaluate(script: PluginScript): Plugin {
  return guarded(script, PLUGIN_LIMITS.loadSeconds, () => {
    const [own, load] = [apiFor(script), createRequire(script.path)];
    const module = { exports: {} };
    const scope = {
      module,
      exports: module.exports,
      require: (name: string): unknown => (name === API_NAME ? own : load(name)),
      __filename: script.path,
      __dirname: dirname(script.path),
    };
    const run = compileFunction(script.code, Object.keys(scope), { filename: stackName(script) });
    Reflect.apply(run, undefined, Object.values(scope));

    const exported = [...new Set(Object.values<unknown>(module.exports).flat())];
    const ugens = exported.filter((it) => it instanceof UGen);
    const fills = exported.filter((it) => it instanceof BufferFill);
    const commands = exported.filter((it) => it instanceof PluginCommand);
    if ([...ugens, ...fills, ...commands].some(({ name }) => typeof name !== 'string' || name === ''))
      throw new TypeError('every UGen, fill and command needs a name as its first argument');
    return { script, fills, commands, ugens: ugens.map((ugen) => watchedUGen(script, ugen)) };
  });
}
