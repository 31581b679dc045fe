import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inPackage } from '../../package-folder.js';
import { UserError, messageOf } from '../../user-error.js';
import { userFolder } from '../../user-folder.js';
import { findClasses, isWithin } from './class-library.js';
import { isCurrent, removeExtension, writeExtension } from './extension.js';

function install(parent: string, folder: string): string {
  const clashes = findClasses(parent).filter((file) => !isWithin(folder, file));
  if (clashes.length > 0)
    throw new UserError(
      `sclang would find a class twice, since it already has ${clashes.join(' and ')}. ` +
        "Remove that copy or link, or take its folder out of sclang's include paths, and try again",
    );
  if (isCurrent(folder)) return `The extension in ${folder} is up to date.`;
  writeExtension(folder);
  return `Installed the extension in ${folder}.\nRecompile sclang's class library, then run: Server.kilonova; s.boot;`;
}

/** `kilonova install-sclang`. */
export function installSclang(args: readonly string[]): void {
  const [given = userFolder('Extensions'), ...more] = args.filter((word) => word !== '--remove');
  if (more.length > 0 || /^(-|$)/.test(given))
    throw new UserError('write: kilonova install-sclang [--remove] [FOLDER]');
  const parent = resolve(given);
  const folder = join(parent, 'kilonova');
  try {
    if (existsSync(parent) && isWithin(realpathSync(inPackage('')), realpathSync(parent)))
      throw new UserError(`${parent} is part of kilonova itself: name another folder`);
    if (!args.includes('--remove')) console.log(install(parent, folder));
    else if (removeExtension(folder)) console.log(`Removed the extension from ${folder}.`);
    else console.log(`There is no extension in ${folder}.`);
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}
