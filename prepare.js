// Builds the package for npm, which calls this in a checkout, before packing, and in its own clone of a git URL.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });

/** Into that very folder, whatever flags the npm that calls this has. */
const installDependencies = (flag, folder) =>
  run(
    `npm ci ${flag} --prefix . --global=false --location=project --ignore-scripts --no-audit --no-fund`,
    folder,
  );

/**
 * With -g, npm means to install the dependencies of its clone, but passes -g on, and so links the clone into the
 * global folder, in place of the dependencies that it has put there. It would then unpack the package through
 * that link, and delete the clone.
 */
function undoGlobalLink() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isLinking } = process.env;
  if (!prefix || isLinking || !basename(process.cwd()).startsWith('git-clone')) return;
  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/kilonova');
  if (!existsSync(link) || realpathSync(link) !== realpathSync('.')) return;
  unlinkSync(link);
  mkdirSync(link);
  for (const file of ['package.json', 'package-lock.json']) cpSync(file, join(link, file));
  installDependencies('--omit=dev', link);
}

/** tsc leaves the output of a source that has gone, which would be packed. */
function removeOrphans() {
  for (const path of readdirSync('dist/src', { recursive: true })) {
    const source = path.replace(/\.(js|d\.ts)$/, '.ts');
    if (source !== path && !existsSync(join('src', source))) rmSync(join('dist/src', path));
  }
}

// No install with -g brings the compiler.
if (!existsSync('node_modules/typescript')) installDependencies('--include=dev');
run('npm run build');
removeOrphans();
undoGlobalLink();
