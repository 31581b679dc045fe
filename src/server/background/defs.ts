/** Finding, reading and compiling SynthDefs. The compiler keeps state, so all of this runs on one thread. */
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import type { EncodedDef } from '../../dsp/compiled.js';
import { compileRuntime } from '../../dsp/compiler/compile.js';
import { DefCache } from '../../dsp/compiler/def-cache.js';
import { richerDef, typicalDef } from '../../dsp/compiler/typical-def.js';
import { type SynthDef, readSynthDefs } from '../../dsp/synthdef.js';
import type { World } from '../../memory/world.js';
import { addNativeUGens } from '../plugins/native-background.js';
import type { NativeLibraries } from '../plugins/native-libraries.js';
import type { Registry } from '../plugins/registry.js';
import { UserError } from '../user-error.js';

export type LoadedDef = Pick<SynthDef, 'name' | 'controls' | 'controlNames' | 'variants'> & {
  readonly encoded: EncodedDef;
  /** Kept if it uses a plug-in, which may change. */
  readonly source?: SynthDef;
};

const isDefFile = (path: string) =>
  path.endsWith('.scsyndef') && statSync(path, { throwIfNoEntry: false })?.isFile() === true;

export function defTasks(world: World, plugins: Registry, libraries: NativeLibraries) {
  const cache = new DefCache(world, plugins.ugens);
  const readFile = (path: string) => readSynthDefs(readFileSync(path));
  const compile = (defs: SynthDef[]): LoadedDef[] =>
    defs.map((def) => {
      const { name, controls, controlNames, variants } = def;
      addNativeUGens(def, plugins.ugens, libraries);
      const encoded = plugins.checking(def, () => cache.encode(def));
      const source = plugins.usedBy(def).length > 0 ? def : undefined;
      return { name, controls, controlNames, variants, encoded, source };
    });

  return {
    compileRuntime: () => compileRuntime(world),
    compileTypicalDef: () => compile([typicalDef()])[0],
    compileRicherDef: () => cache.encode(richerDef()),
    compileDefs: (bytes: Uint8Array) => compile(readSynthDefs(bytes)),
    /** Undefined if the def no longer suits the plug-ins. */
    recompile: (def: SynthDef) => (plugins.suits(def) ? compile([def])[0] : undefined),
    /** All the defs in a file, or only the one at an index. */
    compileFile: (path: string, only?: number) =>
      compile(readFile(path).filter((_, index) => index === (only ?? index))),
    /** For each def in a file, its name and then its variants'. */
    namesInFile: (path: string) =>
      readFile(path).map((def) => [def, ...def.variants].map(({ name }) => name)),

    /** The def files that a path names, which may hold the shell's `*`, `?` and `[]`. */
    async matchDefFiles(pattern: string): Promise<string[]> {
      if (existsSync(pattern)) return [pattern].filter(isDefFile);
      const { globSync } = await import('tinyglobby');
      const absolute = resolve(pattern);
      const { root } = parse(absolute);
      const escaped = absolute.slice(root.length).replace(/[(){}!+@|]/g, '\\$&');
      return globSync(escaped, { cwd: root, absolute: true, expandDirectories: false })
        .filter(isDefFile)
        .sort();
    },

    /** The def files in a folder and all beneath it. */
    listDefFiles(folder: string): string[] {
      if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
        throw new UserError(`the folder '${folder}' does not exist`);
      }
      const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
      return names
        .map((name) => join(folder, name))
        .filter(isDefFile)
        .sort();
    },
  };
}
