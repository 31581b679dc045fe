// Joins the compiler's output into a few files, since Node takes most of a millisecond for each module.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

/** The command, and whatever it starts by way of `entryPoint`. */
const ENTRY_POINTS = [
  'main.js',
  '**/*thread.js',
  'drivers/portaudio/relay.js',
  'drivers/portaudio/device-process.js',
];

rmSync('dist/bundle', { recursive: true, force: true });
await build({
  entryPoints: ENTRY_POINTS.map((path) => `dist/src/server/${path}`),
  // As deep as dist/src/server, so that its modules find the addon and package.json by the same paths.
  outdir: 'dist/bundle/server',
  outbase: 'dist/src/server',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});
