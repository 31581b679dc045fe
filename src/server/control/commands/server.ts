import { int, string } from '../../osc/encode.js';
import { runPluginCommand } from '../../plugins/commands.js';
import type { CommandName } from '../../protocol/commands.js';
import type { Client } from '../../transport/client.js';
import { UserError } from '../../user-error.js';
import { SUPERCOLLIDER, packageVersion } from '../../version.js';
import type { ArgumentList } from '../argument-list.js';
import type { Controller } from '../controller.js';
import { defControls } from '../lists.js';
import type { SlowHandlers } from '../stages.js';

type PromptHandler = (args: ArgumentList, client: Client, control: Controller) => void;

/** Commands that the control thread carries out as soon as their turn comes, without waiting for slow ones. */
export const promptCommands: Partial<Record<CommandName, PromptHandler>> = {
  none() {},

  notify(args, client, control) {
    const { clients } = control;
    const done = string('/notify');
    if (args.int() === 0) {
      if (!clients.logOut(client)) throw new UserError('not registered');
      control.newcomers.remove(client);
      return control.send(client, '/done', [done]);
    }
    const id = clients.idOf(client);
    // sclang looks for these words, and takes the ID that follows them.
    if (id !== undefined) return control.fail(client, '/notify', 'notify: already registered', [int(id)]);
    control.send(client, '/done', [done, int(clients.logIn(client, args.int(-1))), int(clients.maxLogins)]);
    if (clients.idOf(client) !== undefined) control.newcomers.add(client);
  },

  version(_, client, control) {
    const { major, minor, patch } = SUPERCOLLIDER;
    const build = [string(patch), string(packageVersion()), string('na')];
    control.send(client, '/version.reply', [string('kilonova'), int(major), int(minor), ...build]);
  },

  defControls(args, client, control) {
    const afterDef = args.list.length > 0 ? args.string("the def's name") : '';
    control.send(client, '/defControls.reply', defControls(control, afterDef, args.float(-Infinity)));
  },

  dumpOSC(args, _, control) {
    control.dumpMode = args.int();
  },

  // It has a number, but scsynth has never had it.
  n_cmd() {
    throw new UserError('Command not found');
  },
};

export const serverCommands: SlowHandlers = {
  async cmd(command, control) {
    const name = command.args.string("the command's name");
    if ((await runPluginCommand(command, control, name)) || (await control.native.run(command, name))) return;
    throw new UserError(`no plug-in has the command ${name}`);
  },

  sync(command) {
    command.reply = ['/synced', [int(command.args.int())]];
  },

  quit(command, control) {
    command.afterwards = () => control.host.quit();
  },
};
