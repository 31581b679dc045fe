/** Runs a plug-in's script on a compiling thread, and collects what it exports. */
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import { UGen, listOf } from '../../dsp/builder/ugen.js';
import type { PluginScript } from './build.js';
import { BufferFill, PluginCommand } from './definitions.js';
import { API_NAME } from './find.js';
import { stackName } from './guard.js';
import { ScopedApi } from './scoped-api.js';

export interface Plugin {
  readonly script: PluginScript;
  readonly ugens: readonly UGen[];
  readonly fills: readonly BufferFill[];
  readonly commands: readonly PluginCommand[];
}

/** Nothing has checked the script's types. */
function watchedUGen(api: ScopedApi, version: number, { name, declaration, build }: UGen): UGen {
  const { rates, inputs, defaults } = { ...declaration };
  if (typeof rates !== 'string' || !/^(ar|kr|ir|dr)( (ar|kr|ir|dr))*$/.test(rates) || !Array.isArray(inputs))
    throw new TypeError(`${name} needs a declaration like { rates: 'ar kr', inputs: ['freq'] }`);
  return new UGen(
    name,
    { rates, inputs, defaults },
    (...args) => api.run(() => listOf(build(...args))),
    version,
  );
}

export function evaluate(script: PluginScript): Plugin {
  const api = new ScopedApi(script);
  return api.run(() => {
    const [own, load] = [api.exports, createRequire(script.path)];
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
    return { script, fills, commands, ugens: ugens.map((ugen) => watchedUGen(api, script.version, ugen)) };
  });
}
