/** Where sclang would meet our classes. It compiles nothing at all if it meets one twice. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { globSync } from 'tinyglobby';
import { extensionFolders, userFolder } from '../../user-folder.js';

const OUR_CLASSES = '**/{KilonovaProgram,PGroup}.sc';

function configuration(): string {
  const folder =
    process.platform === 'linux'
      ? join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'SuperCollider')
      : dirname(userFolder('Extensions'));
  const path = join(folder, 'sclang_conf.yaml');
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

/** A list of the configuration, in the form that `LanguageConfig.store` writes: a path to a line. */
function pathsUnder(key: string, config: string): string[] {
  const list = new RegExp(`^${key}:\\s*\\n((?:\\s*-.*\\n?)*)`, 'm').exec(config)?.[1] ?? '';
  return [...list.matchAll(/^\s*-\s+(["']?)(.*?)\1\s*$/gm)].map(([, , path]) =>
    resolve(path.replace(/^~(?=\/)/, homedir())),
  );
}

export const isWithin = (folder: string, path: string): boolean =>
  `${path}${sep}`.startsWith(`${folder}${sep}`);

/** The files named after our classes, in sclang's usual folders, those of its configuration, and `more`. */
export function findClasses(...more: string[]): string[] {
  const config = configuration();
  const excluded = pathsUnder('excludePaths', config);
  const found = [...extensionFolders(), ...pathsUnder('includePaths', config), ...more].flatMap((cwd) =>
    globSync(OUR_CLASSES, { cwd, ignore: ['**/{ignore,help,Help}/**'] }).map((file) => join(cwd, file)),
  );
  return [...new Set(found)].filter((file) => !excluded.some((folder) => isWithin(folder, file))).sort();
}
