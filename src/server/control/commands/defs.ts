import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DefFlag } from '../../../memory/records.js';
import type { LoadedDef } from '../../background/defs.js';
import { Command } from '../../protocol/commands.js';
import { UserError, messageOf } from '../../user-error.js';
import { userFolder } from '../../user-folder.js';
import type { Controller } from '../controller.js';
import type { ReadyDef } from '../def-store.js';
import type { SlowCommand, SlowHandler, SlowHandlers } from '../stages.js';

/** With more defs than this to load, a live server puts off making machine code of them. */
const MANY_DEFS = 24;

/** Sets V8 to work on the defs' code. Returns the rest of the work, for the command's turn to install. */
export async function startDefs(
  command: SlowCommand,
  control: Controller,
  defs: LoadedDef[],
  fileCount = 0,
): Promise<() => Promise<void>> {
  const { code, postponed, stages, world } = control;
  const { offline } = world.config;
  const hurried = offline || defs.length + fileCount + stages.pending > MANY_DEFS;
  // A command that does not wait for the code must still fail if the code is going to.
  const goesOn = hurried && defs.every(({ encoded }) => WebAssembly.validate(encoded.bytes));
  const mayPostpone = () => goesOn && !offline && postponed.accepts(defs);
  const compile = () => defs.map(({ encoded }) => code.machine.compile(encoded));
  const started = mayPostpone() ? undefined : compile();
  for (const each of started ?? []) each.catch(() => {});
  // Offline, nothing else would turn the event loop, which V8 needs to get on.
  if (offline) await nextTurn();

  return async () => {
    if (defs.some(({ encoded }) => encoded.flags & DefFlag.readsDesktop))
      await control.host.followDesktop?.();
    if (defs.some(({ encoded }) => encoded.flags & DefFlag.collects)) await control.host.startCollector?.();
    let codes: ReadyDef['code'][];
    // A render's next block waits for all code to come.
    if (started && goesOn && offline) codes = started;
    else if (!started && mayPostpone()) codes = defs.map((def) => postponed.add(def));
    else codes = await Promise.all(started ?? compile());
    const records = control.defs.add(defs.map((def, i) => ({ ...def, code: codes[i] })));
    for (const record of records) command.installs.push([Command.installDef, record]);
  };
}

/** Loads the good files and names the others. Fails only if there are no good ones. */
async function loadFiles(
  command: SlowCommand,
  control: Controller,
  paths: string[],
  allowed = control.allowedPath,
): Promise<void> {
  const rests: (() => Promise<void>)[] = [];
  for (const path of paths) {
    try {
      const defs = await control.background('compileFile', allowed(path));
      rests.push(await startDefs(command, control, defs, paths.length));
    } catch (error) {
      rests.push(() => Promise.reject(error));
    }
  }
  command.rest = async () => {
    const problems: string[] = [];
    for (const [i, rest] of rests.entries())
      await rest().catch((error) => problems.push(`${paths[i]}: ${messageOf(error)}`));
    const failure = problems.length === paths.length ? problems.shift() : undefined;
    for (const problem of problems) control.log.warn(`Could not load ${problem}`);
    if (failure) throw new UserError(failure);
  };
}

/** The defs that scsynth would load at its boot. */
export async function defaultDefFiles(control: Controller): Promise<string[]> {
  const { SC_SYNTHDEF_PATH } = process.env;
  const folders = SC_SYNTHDEF_PATH ? SC_SYNTHDEF_PATH.split(delimiter) : [userFolder('synthdefs')];
  const paths: string[] = [];
  for (const folder of folders.filter((path) => existsSync(path))) {
    paths.push(...(await control.background('listDefFiles', folder)));
  }
  return paths;
}

export const loadDefaultDefs: SlowHandler = async (command, control) =>
  loadFiles(command, control, await defaultDefFiles(control), (path) => path);

export const defCommands: SlowHandlers = {
  async d_recv(command, control) {
    const bytes = command.args.blob();
    if (!bytes) throw new UserError('wrong argument type: the SynthDef must be a blob');
    command.completion = command.args.blob();
    command.rest = await startDefs(command, control, await control.background('compileDefs', bytes));
  },

  async d_load(command, control) {
    const pattern = command.args.string('the path');
    command.completion = command.args.blob();
    const paths = await control.background('matchDefFiles', control.allowedPath(pattern));
    if (paths.length === 0) throw new UserError(`no .scsyndef file matches '${pattern}'`);
    await loadFiles(command, control, paths);
  },

  async d_loadDir(command, control) {
    const folder = control.allowedPath(command.args.string('the path'));
    command.completion = command.args.blob();
    await loadFiles(command, control, await control.background('listDefFiles', folder));
  },
};
