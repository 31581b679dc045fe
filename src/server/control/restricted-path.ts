import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { UserError } from '../user-error.js';

function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** Where a path leads, though its last parts need not exist yet. Throws at a link that leads nowhere. */
function realPath(path: string): string {
  const missing: string[] = [];
  for (; !lstatSync(path, { throwIfNoEntry: false }); path = dirname(path)) missing.unshift(basename(path));
  return join(realpathSync(path), ...missing);
}

/** Returns what turns a command's path into the one to open, keeping it within the folder of -P. */
export function pathChecker(restrictedPath: string | undefined): (path: string) => string {
  if (restrictedPath === undefined) return (path) => path;
  const given = resolve(restrictedPath);
  if (!lstatSync(given, { throwIfNoEntry: false }))
    throw new UserError(`-P: the folder '${given}' does not exist`);
  const root = realpathSync(given);
  return (path) => {
    // As in scsynth, a path that does not start with the folder is taken to lie within it.
    const named = isAbsolute(path) && (path.startsWith(given + sep) || path.startsWith(root + sep));
    const real = realPath(named || path === given ? resolve(path) : join(root, path));
    if (isInside(root, real)) return real;
    throw new UserError(`'${path}' lies outside the folder that -P allows`);
  };
}
