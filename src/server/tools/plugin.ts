import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UGENS } from '../../dsp/ugens/index.js';
import { inPackage } from '../package-folder.js';
import { UserError, messageOf } from '../user-error.js';
import { templateFiles } from './plugin-template.js';

/** A class name of sclang's, which is also a name in TypeScript. scsynth's names have at most 31 characters. */
const CLASS_NAME = /^[A-Z]\w{0,30}$/;
/** The classes that the template's own class uses. */
const TAKEN = ['UGen', 'Object'];

/** `kilonova plugin new NAME`: writes a working plug-in into a new folder. */
export function plugin([verb, name, ...rest]: readonly string[]): void {
  if (verb !== 'new' || name === undefined || rest.length > 0)
    throw new UserError('write: kilonova plugin new NAME');
  if (!CLASS_NAME.test(name)) {
    const rule = 'a capital letter, then at most 30 letters, digits and underscores';
    throw new UserError(`${JSON.stringify(name)} cannot name a UGen: it takes ${rule}`);
  }
  if (UGENS.has(name) || TAKEN.includes(name)) throw new UserError(`SuperCollider already has a ${name}`);
  const installation = resolve(inPackage(''));
  try {
    // Fails if anything has that name.
    mkdirSync(name);
    mkdirSync(join(name, 'sclang'));
    for (const [file, text] of Object.entries(templateFiles(name, installation)))
      writeFileSync(join(name, file), text);
    // What `npm install` would do, so that the types and the test work at once.
    mkdirSync(join(name, 'node_modules'));
    symlinkSync(installation, join(name, 'node_modules', 'kilonova'), 'junction');
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new UserError(exists ? `${name} exists already, and is left as it is` : messageOf(error));
  }
  console.log(
    [
      `Wrote ${resolve(name)}`,
      `Test it:  cd ${name} && npm test`,
      `Play it:  kilonova -u 57110 -U ${name} --watch-plugins`,
      `In sclang, run this and recompile the class library:`,
      `  LanguageConfig.addIncludePath(${JSON.stringify(resolve(name, 'sclang'))}).store`,
    ].join('\n'),
  );
}
