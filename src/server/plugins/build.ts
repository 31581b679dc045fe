/** Joins a plug-in and all that it imports into one script. esbuild does the work, in a process of its own. */
import { dirname, extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Message, Plugin } from 'esbuild';
import { UserError, messageOf } from '../user-error.js';
import { API_NAME } from './find.js';
import { readText } from './text.js';

/** One version of a plug-in. It survives `postMessage`. */
export interface PluginScript {
  readonly path: string;
  /** Differs for every script of a server. */
  readonly version: number;
  /** CommonJS. */
  readonly code: string;
  readonly sourceMap: string;
}

let versions = 0;

function worded({ text, location }: Message): string {
  return location ? `${text} (${location.file}:${location.line})` : text;
}

function reader(onRead: (path: string) => void): Plugin {
  return {
    name: 'kilonova',
    setup(build) {
      build.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        onRead(path);
        const extension = extname(path);
        // A client could have written it with /b_write, which refuses only the names of code.
        if (extension === '') return { errors: [{ text: `${path} has no extension, so it is not loaded` }] };
        if (extension === '.json') return { contents: readText(path), loader: 'json' };
        if (!/^\.[cm]?[jt]s$/.test(extension)) return undefined;
        const loader = extension.endsWith('ts') ? 'ts' : 'js';
        const contents = readText(path);
        if (!contents.includes('import.meta')) return { contents, loader };
        // Each file keeps its own place, to find its data by.
        const place = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
        const define = { 'import.meta': JSON.stringify(place) };
        const options = { loader, define, sourcefile: path, sourcemap: 'inline' } as const;
        return { contents: (await build.esbuild.transform(contents, options)).code, loader: 'js' };
      });
    },
  };
}

/** `onRead` hears of each file that goes into it, even if it fails. */
export async function buildPlugin(path: string, onRead: (path: string) => void): Promise<PluginScript> {
  const { build } = await import('esbuild');
  try {
    const { outputFiles } = await build({
      entryPoints: [path],
      absWorkingDir: dirname(path),
      outfile: `${path}.js`,
      write: false,
      bundle: true,
      external: [API_NAME],
      format: 'cjs',
      platform: 'node',
      target: `node${process.versions.node}`,
      // So that import() too gets the server's own builder.
      supported: { 'dynamic-import': false },
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      plugins: [reader(onRead)],
    });
    const textOf = (ending: string) => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? '';
    return { path, version: ++versions, code: textOf('.js'), sourceMap: textOf('.js.map') };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    throw new UserError(errors ? worded(errors[0]) : messageOf(error));
  }
}

/** Ends esbuild's process. */
export async function stopBuilding(): Promise<void> {
  await (await import('esbuild')).stop();
}
