/** Checks sclang and the class extension. */
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { dirname, normalize } from 'node:path';
import { inPackage } from '../../package-folder.js';
import { findClasses, isWithin } from '../install-sclang/class-library.js';
import { MAIN_CLASS, hasRecord, isCurrent } from '../install-sclang/extension.js';
import { type Finding, failure, ok, warning } from './finding.js';

const PLACES = ['sclang', '/Applications/SuperCollider.app/Contents/MacOS/sclang'];

export function checkSclang(): Finding {
  for (const program of PLACES) {
    const { stdout } = spawnSync(program, ['-v'], { encoding: 'utf8', timeout: 30_000 });
    const version = /^sclang \S+/m.exec(stdout ?? '');
    if (version) return ok(version[0]);
  }
  return warning(
    'sclang is not on the PATH',
    'Install SuperCollider (on Debian, supercollider-language), unless you use another client.',
  );
}

export function checkExtension(): Finding {
  const classes = findClasses();
  const main = classes.find((file) => file.endsWith(normalize(MAIN_CLASS)));
  if (!main) return warning('The class extension is not installed', 'Run: kilonova install-sclang');
  const folder = dirname(dirname(main));
  const others = classes.filter((file) => !isWithin(folder, file));
  if (others.length > 0)
    return failure(
      `sclang will not compile, since the classes of ${folder} are also in ${others.join(' and ')}`,
      "Remove one copy or link, or take its folder out of sclang's include paths.",
    );
  if (isCurrent(folder) || realpathSync(folder) === realpathSync(inPackage('sclang')))
    return ok(`The class extension, in ${folder}`);
  return warning(
    `The class extension in ${folder} is out of date, or starts another kilonova or Node`,
    hasRecord(folder)
      ? `Run: kilonova install-sclang ${JSON.stringify(dirname(folder))}`
      : 'Remove it, and run: kilonova install-sclang',
  );
}
