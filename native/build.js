/** Compiles the optional addons into native/build. A failure is explained, and fatal only with --required. */
import { execFile } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import headers from 'node-api-headers';
import { ADDONS } from './addons.js';

const FLAGS = [
  '-std=c++17',
  '-O2',
  '-Wall',
  '-Wextra',
  '-shared',
  '-fPIC',
  '-fvisibility=hidden',
  '-pthread',
];
const root = fileURLToPath(new URL('.', import.meta.url));

/** Returns the first error, or nothing. */
async function build({ name, sources, libraries }) {
  if (process.platform !== 'linux') return `this is ${process.platform}`;
  const target = join(root, 'build', `${name}.node`);
  const fresh = `${target}.new`;
  const [compiler, ...options] = (process.env.CXX || 'c++').trim().split(/\s+/);
  try {
    mkdirSync(join(root, 'build'), { recursive: true });
    const { stderr } = await promisify(execFile)(
      compiler,
      [...options, ...FLAGS, '-I', headers.include_dir, ...sources, ...libraries, '-o', fresh],
      { cwd: join(root, 'src'), encoding: 'utf8' },
    );
    process.stderr.write(stderr);
    // A running server keeps the file that it loaded.
    renameSync(fresh, target);
  } catch (error) {
    return /^.*error.*$/m.exec(error.stderr ?? '')?.[0] ?? error.message;
  }
}

// npm installs a git URL twice: first in a clone of its own, from which it takes no addon.
const isThrowaway = process.env._PACOTE_NO_PREPARE_ && basename(join(root, '..')).startsWith('git-clone');
const errors = isThrowaway ? [] : await Promise.all(ADDONS.map(build));
for (const [index, error] of errors.entries()) {
  if (error === undefined) continue;
  const { loses, needs } = ADDONS[index];
  console.warn(`kilonova will run without ${loses}, which need ${needs}:\n  ${error}`);
  if (process.argv.includes('--required')) process.exitCode = 1;
}
