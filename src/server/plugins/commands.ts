/** /cmd and /b_gen, as far as plug-ins in TypeScript answer them. Control thread. */
import type { OscArgument, OscMessage } from '../../../types/commands.js';
import type { Samples } from '../background/samples.js';
import type { Controller } from '../control/controller.js';
import type { SlowCommand } from '../control/stages.js';
import { type Value, encodeMessage, float, int, string } from '../osc/encode.js';
import { COMMAND_NAMES } from '../protocol/commands.js';

const argumentsFrom = ({ args }: SlowCommand, first: number): OscArgument[] =>
  args.list.slice(first).flatMap<OscArgument>((it) => {
    if (!('value' in it)) return [];
    return [it.type === 'b' ? new Uint8Array(it.value) : it.value];
  });

function valueOf(value: number | string): Value {
  if (typeof value === 'string') return string(value);
  return value === (value | 0) ? int(value) : float(value);
}

/** Returns why not, if it cannot be done. A slow command could not end before the one that waits for it. */
async function perform(command: SlowCommand, control: Controller, messages: readonly OscMessage[]) {
  for (const [address] of messages) {
    const name = COMMAND_NAMES.find((known) => `/${known}` === address);
    if (!name || control.handles(name)) return `${address} is not a command of the audio thread`;
  }
  const encoded = messages.map(([address, ...values]) => encodeMessage(address, values.map(valueOf)));
  await control.stages.installNow(command, encoded);
}

/** False if no such plug-in has the command. */
export async function runPluginCommand(
  command: SlowCommand,
  control: Controller,
  name: string,
): Promise<boolean> {
  if (control.plugins.isEmpty) return false;
  await command.earlier;
  let end = await control.background('startCommand', name, argumentsFrom(command, 1));
  if (!end) return false;
  while ('perform' in end)
    end = await control.background('resumeCommand', await perform(command, control, end.perform));
  command.completion = end.completion?.length ? Buffer.from(end.completion) : undefined;
  command.reply = ['/done', [name, ...end.done].map(valueOf)];
  return true;
}

/** False if no such plug-in has the routine. */
export async function runPluginFill(
  command: SlowCommand,
  control: Controller,
  buffer: Samples,
  routine: string,
): Promise<boolean> {
  return (
    !control.plugins.isEmpty && control.background('fillByPlugin', buffer, routine, argumentsFrom(command, 2))
  );
}
