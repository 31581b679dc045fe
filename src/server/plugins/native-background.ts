/** The background's share of hosting compiled plug-ins. */
import type { UGen } from '../../dsp/builder/ugen.js';
import { hostedUGen } from '../../dsp/hosted/ugen.js';
import type { SynthDef } from '../../dsp/synthdef.js';
import { UserError, messageOf } from '../user-error.js';
import { Kind } from './native-addon.js';
import type { NativeLibraries } from './native-libraries.js';

function findNativeUGen(libraries: NativeLibraries, name: string): UGen | undefined {
  const number = libraries.find(Kind.unit, name);
  if (number === undefined) return undefined;
  const { host } = libraries;
  const [parallel, aliases, destructs, commands] = host.describeUnit(number);
  return hostedUGen({
    name,
    number,
    commands,
    parallel: parallel !== 0,
    aliases: aliases !== 0,
    hasDestructor: destructs !== 0,
    bytes: (...counts) => host.measureUnit(number, ...counts),
  });
}

/** Adds those that the def needs and `ugens` lacks, up to the first that no library has: the compiler names that one. */
export function addNativeUGens(def: SynthDef, ugens: Map<string, UGen>, libraries: NativeLibraries): void {
  for (const { name } of def.units) {
    if (ugens.has(name)) continue;
    try {
      const ugen = findNativeUGen(libraries, name);
      if (!ugen) return;
      ugens.set(name, ugen);
    } catch (error) {
      const [subject, unit] = [def.name, name].map((it) => JSON.stringify(it));
      throw new UserError(`SynthDef ${subject}: the UGen ${unit} is not installed: ${messageOf(error)}`);
    }
  }
}

export function nativeTasks(libraries: NativeLibraries) {
  return {
    findNative: (kind: number, name: string) => libraries.find(kind, name),
    fillNatively: (number: number, buffer: number, args: Uint8Array) =>
      libraries.host.fill(number, buffer, args),
    stepNativeTask: (task: number) => libraries.host.step(task),
  };
}
