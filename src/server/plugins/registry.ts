/** The plug-ins in use, by the names that they define. A compiling thread's. */
import { getEnvironmentData } from 'node:worker_threads';
import type { UGen } from '../../dsp/builder/ugen.js';
import type { EncodedDef } from '../../dsp/compiled.js';
import type { SynthDef } from '../../dsp/synthdef.js';
import { UGENS } from '../../dsp/ugens/index.js';
import { FILLS } from '../background/fills.js';
import { UserError, messageOf } from '../user-error.js';
import type { PluginScript } from './build.js';
import type { BufferFill, PluginCommand } from './definitions.js';
import { type Plugin, evaluate } from './evaluate.js';
import { PluginError } from './guard.js';
import { type Change, SCRIPTS_IN_USE } from './protocol.js';

const BUILT_IN_FILLS = new Set([...Object.keys(FILLS), 'copy', 'PreparePartConv']);

type Owned<T> = Map<string, { readonly definition: T; readonly script: PluginScript }>;

export class Registry {
  /** The built-in UGens, and those of plug-ins. It changes in place. */
  readonly ugens = new Map<string, UGen>(UGENS);
  fills: Owned<BufferFill> = new Map();
  commands: Owned<PluginCommand> = new Map();
  #added: Owned<UGen> = new Map();
  /** By path. */
  readonly #plugins = new Map<string, Plugin>();
  /** What the last change replaced, which may be wanted back. A script can run only once. */
  #replaced: Plugin | undefined;

  /** The successor of a dead thread takes up its plug-ins. */
  constructor() {
    for (const script of (getEnvironmentData(SCRIPTS_IN_USE) ?? []) as PluginScript[]) {
      try {
        this.use(script.path, script);
      } catch {
        // It ran before. Now whatever needs it fails by name.
      }
    }
  }

  /** Puts a script in the place of the plug-in at `path`, or removes that. If it throws, nothing has changed. */
  use(path: string, script: PluginScript | undefined): Change {
    const plugin =
      script && (this.#replaced?.script.version === script.version ? this.#replaced : evaluate(script));
    this.#replaced = this.#plugins.get(path);
    if (plugin) this.#plugins.set(path, plugin);
    else this.#plugins.delete(path);

    const warnings: string[] = [];
    const index = <T extends { name: string }>(
      kind: string,
      definitionsOf: (plugin: Plugin) => readonly T[],
      builtIn: { has(name: string): boolean },
    ) => {
      const owned: Owned<T> = new Map();
      for (const each of this.#plugins.values()) {
        for (const definition of definitionsOf(each)) {
          const { name } = definition;
          const rival = builtIn.has(name) ? 'the server' : owned.get(name)?.script.path;
          if (!rival) owned.set(name, { definition, script: each.script });
          else if (each === plugin || rival === path)
            warnings.push(
              `The ${kind} ${name} of ${each.script.path} is ignored: ${rival} has one of that name`,
            );
        }
      }
      return owned;
    };
    const before = this.#added;
    this.#added = index('UGen', (it) => it.ugens, UGENS);
    this.fills = index('fill', (it) => it.fills, BUILT_IN_FILLS);
    this.commands = index('command', (it) => it.commands, new Set());
    for (const name of before.keys()) this.ugens.delete(name);
    for (const [name, { definition }] of this.#added) this.ugens.set(name, definition);

    const differs = (name: string) => before.get(name)?.definition !== this.#added.get(name)?.definition;
    const defined = plugin ? [...plugin.ugens, ...plugin.fills, ...plugin.commands] : [];
    return {
      warnings,
      names: defined.map(({ name }) => name),
      changedUGens: [...new Set([...before.keys(), ...this.#added.keys()])].filter(differs),
    };
  }

  /** The paths of the plug-ins that a def uses. */
  usedBy({ units }: SynthDef): string[] {
    if (this.#added.size === 0) return [];
    return [...new Set(units.flatMap(({ name }) => this.#added.get(name)?.script.path ?? []))];
  }

  /** Whether its UGens exist and get the inputs that they need. If not, a failure is no fault of theirs. */
  suits({ units }: SynthDef): boolean {
    return units.every(({ name, inputs }) => {
      const declared = this.ugens.get(name)?.declaration;
      return declared?.inputs.slice(inputs.length).every((input) => declared.defaults?.[input] !== undefined);
    });
  }

  /** Some faults show only after a UGen's function has returned, and then any of the def's plug-ins may have them. */
  checking(def: SynthDef, encode: () => EncodedDef): EncodedDef {
    const paths = this.usedBy(def);
    if (paths.length === 0) return encode();
    try {
      const encoded = encode();
      if ([encoded, ...encoded.kernels].every(({ bytes }) => WebAssembly.validate(bytes))) return encoded;
      throw new Error(`SynthDef ${JSON.stringify(def.name)}: its code is not valid WebAssembly`);
    } catch (error) {
      const named = error instanceof PluginError || (error as Error).cause instanceof PluginError;
      throw named ? error : new UserError(`${messageOf(error)} (it uses the plug-in ${paths.join(' and ')})`);
    }
  }
}
