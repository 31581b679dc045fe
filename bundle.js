// Joins the compiler's output into one script for each thread, and has V8 compile it: Node takes most of a
// millisecond for each module, and parsing takes longer than all the rest of a start. bin/load.js runs the result.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';

/** The command, and whatever it starts by way of `entryPoint`. */
const ENTRY_POINTS = [
  'main.js',
  '**/*thread.js',
  // Only the package's API starts this one, and that is not bundled.
  '!embedded/thread.js',
  'drivers/portaudio/relay.js',
  'drivers/portaudio/device-process.js',
  'tools/scale/trial-process.js',
];

const { outputFiles } = await build({
  entryPoints: globSync(ENTRY_POINTS, { cwd: 'dist/src/server', absolute: true }),
  // As deep as dist/src/server, so that its modules find the addon and package.json by the same paths.
  outdir: 'dist/bundle/server',
  outbase: 'dist/src/server',
  bundle: true,
  write: false,
  format: 'cjs',
  platform: 'node',
  packages: 'external',
  define: { 'import.meta.url': 'bundleUrl' },
});

/** Of every function, where V8 would wait for its first call. */
function bytecodeOf(source, filename) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  // Bytecode is accepted only under the flags that it was saved under.
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** One character beyond ASCII, even in a comment, would double the size of the source in memory. */
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

rmSync('dist/bundle', { recursive: true, force: true });
for (const { path, text } of outputFiles) {
  // A script that comes with bytecode cannot import for itself.
  const body = text.replaceAll(/(?<![\w$.])import\(/g, 'importModule(').replaceAll(/[^\0-~]/g, escaped);
  const source = `(function (module, require, importModule, bundleUrl) { 'use strict'; ${body}\n})`;
  const loader = relative(dirname(path), 'bin/load.js');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `module.exports = require(${JSON.stringify(loader)})(__filename);\n`);
  writeFileSync(`${path}.source`, source);
  // A copy, since V8 would save a slice of the path with all the rest of it.
  const name = Buffer.from(`kilonova/${relative('.', path)}.source`).toString();
  writeFileSync(`${path}.bytecode`, bytecodeOf(source, name));
}
writeFileSync('dist/bundle/package.json', '{ "type": "commonjs" }\n');
