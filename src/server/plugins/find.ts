/** Finding plug-ins written in TypeScript or JavaScript. Only -U says where: never a client, nor the working folder. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { messageOf } from '../user-error.js';
import { readText } from './text.js';

export const API_NAME = 'kilonova/plugin';

const SCRIPT = /\.[cm]?[jt]s$/;
const NOT_A_PLUGIN = /\.(d|test|spec)\.[cm]?[jt]s$/;
/** SuperCollider's folders hold other scripts too, such as those of help pages, which must not run. */
const IMPORTS_API = new RegExp(`(from|import|require)\\s*\\(?\\s*['"]${API_NAME}['"]`);

interface Manifest {
  readonly kilonova?: { readonly plugins?: unknown };
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

/** Whether a file of this name could be, or lead to, a plug-in of either kind. No client may write one. */
export const isCode = (path: string): boolean => /\.([cm]?[jt]sx?|json|node|so|scx)$/i.test(path);

/** Editors keep their locks and backups under hidden names. */
export const isPassedOver = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

/** The files and folders that a value of -U names. */
export const placesIn = (pluginPath = ''): string[] => pluginPath.split(delimiter).filter(Boolean);

/** One look at the places of plug-ins. */
export class Search {
  /** Real paths, in the order in which they load. */
  readonly files = new Set<string>();
  /** Where a new plug-in could appear. */
  readonly folders = new Set<string>();
  readonly problems: string[] = [];
  readonly #visited = new Set<string>();

  /** `pluginPath` is the value of -U. */
  constructor(pluginPath: string | undefined) {
    for (const path of placesIn(pluginPath)) {
      if (existsSync(path)) this.#attempt(path, () => this.#given(realpathSync(path)));
      else this.#complain(path, 'it does not exist');
    }
  }

  #given(path: string): void {
    if (statSync(path).isFile()) return void (SCRIPT.test(path) && this.files.add(path));
    this.#folder(path);
    this.#dependenciesOf(path);
  }

  #folder(folder: string): void {
    if (this.#visited.has(folder)) return;
    this.#visited.add(folder);
    this.folders.add(folder);
    if (this.#package(folder)) return;
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort(byName)) {
      if (isPassedOver(entry.name) || (entry.isFile() && !SCRIPT.test(entry.name))) continue;
      const path = join(folder, entry.name);
      if (existsSync(path)) this.#attempt(path, () => this.#entry(realpathSync(path)));
    }
  }

  #entry(path: string): void {
    const stats = statSync(path);
    if (stats.isDirectory()) this.#folder(path);
    else if (stats.isFile() && SCRIPT.test(path) && !NOT_A_PLUGIN.test(path)) {
      if (IMPORTS_API.test(readText(path))) this.files.add(path);
    }
  }

  /** Takes the files that a package lists, and says whether it lists any. */
  #package(folder: string): boolean {
    const field = manifestIn(folder)?.kilonova;
    if (!field) return false;
    const { plugins } = field;
    if (!Array.isArray(plugins) || !plugins.every((file) => typeof file === 'string'))
      throw new Error('"kilonova" in its package.json must be like { "plugins": ["file.ts"] }');
    for (const file of plugins) {
      const path = resolve(folder, file);
      this.files.add(existsSync(path) ? realpathSync(path) : path);
    }
    return true;
  }

  #dependenciesOf(folder: string): void {
    const { dependencies, devDependencies } = manifestIn(folder) ?? {};
    for (const name of Object.keys({ ...dependencies, ...devDependencies })) {
      const installed = installedNear(folder, name);
      if (installed) this.#attempt(installed, () => this.#package(installed));
    }
  }

  #attempt(path: string, look: () => unknown): void {
    try {
      look();
    } catch (error) {
      this.#complain(path, messageOf(error));
    }
  }

  #complain(path: string, reason: string): void {
    this.problems.push(`Could not look for plug-ins in ${path}: ${reason}`);
  }
}

const byName = (a: { name: string }, b: { name: string }) => (a.name < b.name ? -1 : 1);

function manifestIn(folder: string): Manifest | undefined {
  const path = join(folder, 'package.json');
  if (!existsSync(path)) return undefined;
  const text = readText(path);
  try {
    return JSON.parse(text) as Manifest;
  } catch (cause) {
    throw new Error(`its package.json is not JSON: ${messageOf(cause).replace(/\s+/g, ' ')}`, { cause });
  }
}

/** The folder of a package, as Node would find it. `require.resolve` cannot, if its exports hide its package.json. */
function installedNear(folder: string, name: string): string | undefined {
  const path = join(folder, 'node_modules', name);
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : installedNear(dirname(folder), name);
}
