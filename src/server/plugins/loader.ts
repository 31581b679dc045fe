/** Loads plug-ins written in TypeScript at the boot, and again when they are saved. Control thread. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { setEnvironmentData } from 'node:worker_threads';
import type { LoadedDef } from '../background/defs.js';
import { startDefs } from '../control/commands/defs.js';
import type { Controller } from '../control/controller.js';
import type { SlowCommand } from '../control/stages.js';
import { messageOf } from '../user-error.js';
import { type PluginScript, buildPlugin, stopBuilding } from './build.js';
import { Search } from './find.js';
import { type Change, SCRIPTS_IN_USE, notLoaded } from './protocol.js';
import { Watcher } from './watcher.js';

/** A script, or why there is none. */
type Built = PluginScript | string;

export class PluginLoader {
  /** By path. */
  readonly #inUse = new Map<string, PluginScript>();
  /** By path, the code or the failure of the last attempt, which is not worth repeating. */
  readonly #tried = new Map<string, string>();
  #problems: readonly string[] = [];

  constructor(private readonly control: Controller) {}

  get isEmpty(): boolean {
    return this.#inUse.size === 0;
  }

  /** Loads them as a slow command, for which later ones wait. */
  start(): void {
    const { options } = this.control;
    const watches = options.watchPlugins && !options.render;
    const search = this.#search();
    if (search.files.size === 0 && !watches) return;
    this.#inTurn(async (command) => {
      const watcher: Watcher | undefined = watches ? this.#watcher() : undefined;
      for (const [path, built] of await this.#build(search, watcher)) await this.#load(command, path, built);
      if (!watches) await stopBuilding();
    });
  }

  #watcher(): Watcher {
    const { log, stages } = this.control;
    const watcher: Watcher = new Watcher(
      (line) => log.warn(line),
      async () => {
        await stages.ended;
        const search = this.#search();
        // A broken save may hide that a file is a plug-in.
        for (const path of this.#inUse.keys()) if (existsSync(path)) search.files.add(path);
        const changed = await this.#build(search, watcher);
        // First, so that a file that has been renamed finds its names free.
        for (const path of this.#tried.keys()) {
          if (search.files.has(path)) continue;
          this.#tried.delete(path);
          if (this.#inUse.has(path)) this.#inTurn((command) => this.#load(command, path, undefined));
        }
        for (const [path, built] of changed) this.#inTurn((command) => this.#load(command, path, built));
      },
    );
    return watcher;
  }

  #inTurn(work: (command: SlowCommand) => Promise<void>): void {
    this.control.stages.addOwn('plug-ins', work);
  }

  #search(): Search {
    const search = new Search(this.control.options.pluginPath);
    for (const problem of search.problems)
      if (!this.#problems.includes(problem)) this.control.log.warn(problem);
    this.#problems = search.problems;
    return search;
  }

  /** Those that differ from the last attempt. */
  async #build({ files, folders }: Search, watcher: Watcher | undefined): Promise<[string, Built][]> {
    for (const folder of [...folders, ...[...files].map(dirname)]) watcher?.add(folder);
    const attempt = async (path: string): Promise<[string, Built]> => [
      path,
      await buildPlugin(path, (input) => watcher?.add(dirname(input))).catch(messageOf),
    ];
    return (await Promise.all([...files].map(attempt))).filter(([path, built]) => {
      const outcome = typeof built === 'string' ? built : built.code;
      const isNew = this.#tried.get(path) !== outcome;
      this.#tried.set(path, outcome);
      return isNew;
    });
  }

  /** Without `built`, it unloads. */
  async #load(command: SlowCommand, path: string, built: Built | undefined): Promise<void> {
    const { control } = this;
    const { log, background } = control;
    const last = this.#inUse.get(path);
    try {
      if (typeof built === 'string') throw new Error(built);
      const change = await background('usePlugin', path, built);
      const defs = await this.#recompile(command, change).catch(async (error: unknown) => {
        await background('usePlugin', path, last);
        throw error;
      });
      if (built) this.#inUse.set(path, built);
      else this.#inUse.delete(path);
      if (!control.options.render) setEnvironmentData(SCRIPTS_IN_USE, [...this.#inUse.values()]);
      for (const warning of change.warnings) log.warn(warning);
      const news = `${last ? 'Reloaded' : 'Loaded'} the plug-in ${path}: ${change.names.join(', ') || 'it exports nothing'}`;
      const tell = () => log.info(built ? news : `Unloaded the plug-in ${path}`);
      if (defs.length === 0) return tell();
      command.rest = await startDefs(command, control, defs);
      command.afterwards = tell;
    } catch (error) {
      log.warn(`${notLoaded(path, error)}${last ? '. Its last good version stays.' : ''}`);
    }
  }

  /** The loaded defs that use a changed UGen, compiled anew. Throws if the plug-in's code fails at one. */
  async #recompile(command: SlowCommand, { changedUGens }: Change): Promise<LoadedDef[]> {
    const { log, background, defs } = this.control;
    await command.earlier;
    const loaded: LoadedDef[] = [];
    for (const source of defs.sources) {
      if (!source.units.some(({ name }) => changedUGens.includes(name))) continue;
      const def = await background('recompile', source);
      if (def) loaded.push(def);
      else
        log.warn(
          `The SynthDef ${JSON.stringify(source.name)} keeps its old code: a UGen has gone or has more inputs`,
        );
    }
    // Some may have been freed meanwhile.
    return loaded.filter(({ name }) => defs.sources.some((source) => source.name === name));
  }
}
