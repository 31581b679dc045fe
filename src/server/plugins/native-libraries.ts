/** Finds compiled plug-ins, and loads those that are asked for. Only the command line says where: never a client. */
import { readFileSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { World } from '../../memory/world.js';
import { UserError } from '../user-error.js';
import { extensionFolders } from '../user-folder.js';
import { isPassedOver, placesIn } from './find.js';
import { type NativeHost, attachHost } from './native-addon.js';

const NOT_BUILT = 'the host of compiled plug-ins is not built (see kilonova doctor)';
const SUPERNOVA = '_supernova.so';

/** SuperCollider's own UGens are built in here, and some of these libraries would start threads. */
const CORE = new RegExp(
  '^((BinaryOp|Chaos|Delay|Demand|DiskIO_|DynNoise|FFT_|Filter|Gendyn|Grain|IO|LF|ML_|MulAdd|Noise|Osc|Pan|' +
    'PhysicalModeling|Reverb|Test|Trigger|UI|UnaryOp|UnpackFFT)UGens|PV_ThirdParty)(_supernova)?\\.so$',
);

function standardFolders(): string[] {
  return [
    ...extensionFolders(),
    ...['/usr/local/lib', '/usr/lib', '/usr/lib64'].map((it) => join(it, 'SuperCollider/plugins')),
  ];
}

interface Library {
  readonly path: string;
  /** For a scsynth build, the supernova build beside it. */
  readonly twin: Library | undefined;
  /** Kept until it is loaded. */
  contents?: Buffer;
  /** Once it has been tried: why it was refused, or ''. */
  refusal?: string;
}

/** What cannot be read holds nothing. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The libraries at or beneath a path. `visited` keeps links from leading in circles. */
function filesUnder(path: string, visited: Set<string>): string[] {
  const real = attempt(() => realpathSync(path));
  if (real === undefined || visited.has(real)) return [];
  visited.add(real);
  if (attempt(() => statSync(real).isFile()))
    return path.endsWith('.so') && !CORE.test(basename(path)) ? [real] : [];
  const names = attempt(() => readdirSync(real))?.filter((name) => !isPassedOver(name)) ?? [];
  return names.sort().flatMap((name) => filesUnder(join(real, name), visited));
}

/** In the order of preference: by folder, and in each the supernova builds first. */
function listLibraries(pluginPath: string | undefined): Library[] {
  const libraries = new Map<string, Library>();
  const visited = new Set<string>();
  const isParallel = (path: string) => Number(path.endsWith(SUPERNOVA));
  for (const folder of [...placesIn(pluginPath), ...standardFolders()]) {
    for (const path of filesUnder(folder, visited).sort((a, b) => isParallel(b) - isParallel(a)))
      libraries.set(path, { path, twin: libraries.get(path.replace(/\.so$/, SUPERNOVA)) });
  }
  return [...libraries.values()];
}

/** It blocks, so it is for the control thread and the background. Nothing happens before the first `find`. */
export class NativeLibraries {
  #host: NativeHost | undefined;
  #libraries: Library[] | undefined;

  constructor(private readonly world: World) {}

  /** There is one once `find` has found anything. */
  get host(): NativeHost {
    this.#host ??= attachHost(this.world);
    if (this.#host) return this.#host;
    throw new UserError(NOT_BUILT);
  }

  /**
   * The number of a definition, or nothing. Loading runs foreign code, so it begins with the libraries in which
   * the name occurs. Throws if the name seems to be in one that cannot be used.
   */
  find(kind: number, name: string): number | undefined {
    if (name === '') return undefined;
    this.#libraries ??= listLibraries(this.world.config.pluginPath);
    this.#host ??= attachHost(this.world);
    const known = () => this.#host?.find(kind, name) ?? -1;
    const wanted = Buffer.from(`${name}\0`);
    let objection: string | undefined;
    for (const library of this.#libraries) {
      if (known() >= 0) return known();
      if (library.refusal === '') continue;
      library.contents ??= attempt(() => readFileSync(library.path));
      if (!library.contents?.includes(wanted)) continue;
      const refusal = this.#load(library);
      if (refusal) objection ??= refusal;
    }
    // A name may be put together while its library loads.
    for (const library of this.#libraries)
      if (this.#host && library.twin?.refusal !== '' && known() < 0) this.#load(library);
    if (known() >= 0) return known();
    if (objection) throw new UserError(objection);
    return undefined;
  }

  /** Loads every library that a search might. Returns for each why it was refused, or ''. */
  loadAll(): string[] {
    this.#libraries ??= listLibraries(this.world.config.pluginPath);
    this.#host ??= attachHost(this.world);
    return this.#libraries.flatMap((library) => {
      if (library.twin?.refusal === '') return [];
      return this.#host ? this.#load(library) : NOT_BUILT;
    });
  }

  #load(library: Library): string {
    if (library.refusal !== undefined) return library.refusal;
    const { path } = library;
    const host = this.#host;
    if (!host) return `${path} seems to have it, but ${NOT_BUILT}`;
    const reason = host.load(path);
    if (reason) host.post(`The plug-in ${path} is refused: ${reason}\n`);
    else library.contents = undefined;
    return (library.refusal = reason && `the plug-in ${path} is refused: ${reason}`);
  }
}
