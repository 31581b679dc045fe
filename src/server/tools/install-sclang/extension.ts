/** A copy of the class extension, with a record of the kilonova that made it and of the files that are ours. */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  rmdirSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { inPackage } from '../../package-folder.js';
import { UserError } from '../../user-error.js';

/** KilonovaProgram.sc reads it. */
const RECORD = 'installation.json';
export const MAIN_CLASS = 'Classes/KilonovaProgram.sc';

/** By path within the copy. The record comes first, so that a copy cut short is still known as ours. */
function contents(): Map<string, string> {
  const source = inPackage('sclang');
  const files = globSync('**', { cwd: source }).sort();
  const record = { node: process.execPath, script: inPackage('bin/kilonova.js'), files };
  return new Map([
    [RECORD, `${JSON.stringify(record, undefined, 2)}\n`],
    ...files.map((file) => [file, readFileSync(join(source, file), 'utf8')] as const),
  ]);
}

function recordedFiles(folder: string): string[] {
  try {
    const { files } = JSON.parse(readFileSync(join(folder, RECORD), 'utf8')) as { files: string[] };
    return files.filter((file) => !file.includes('..'));
  } catch {
    // A copy made by hand has no record.
    return [];
  }
}

export const hasRecord = (folder: string): boolean => existsSync(join(folder, RECORD));

const isLink = (path: string) => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();

const isOurs = (folder: string) => recordedFiles(folder).length > 0 || existsSync(join(folder, MAIN_CLASS));

export function isCurrent(folder: string): boolean {
  return [...contents()].every(([file, text]) => {
    const path = join(folder, file);
    return existsSync(path) && readFileSync(path, 'utf8') === text;
  });
}

function removeIfEmpty(folder: string): void {
  if (existsSync(folder) && !isLink(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
}

/** Takes away our files, or a link to them, and nothing else. Returns whether there were any. */
export function removeExtension(folder: string): boolean {
  if (!isOurs(folder)) return false;
  if (isLink(folder)) {
    unlinkSync(folder);
    return true;
  }
  const files = [...recordedFiles(folder), ...contents().keys()];
  // What lies behind a link is the original.
  const top = readdirSync(folder).filter((name) => files.some((file) => file.split('/')[0] === name));
  for (const name of top) if (isLink(join(folder, name))) unlinkSync(join(folder, name));
  for (const file of files) {
    rmSync(join(folder, file), { force: true });
    for (let part = dirname(file); part !== '.'; part = dirname(part)) removeIfEmpty(join(folder, part));
  }
  removeIfEmpty(folder);
  return true;
}

export function writeExtension(folder: string): void {
  const files = contents();
  const isTaken = existsSync(folder) ? readdirSync(folder).length > 0 : isLink(folder);
  if (!removeExtension(folder) && isTaken)
    throw new UserError(
      `${folder} is there already, and is not the extension: move it, or name another folder`,
    );
  for (const [file, text] of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
}
