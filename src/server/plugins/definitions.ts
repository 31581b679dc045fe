/** What a plug-in can export besides UGens. Both run in the background. */
import type * as Published from '../../../types/commands.js';

export class BufferFill {
  constructor(
    readonly name: string,
    readonly fill: Parameters<typeof Published.bufferFill>[1],
  ) {}
}

export class PluginCommand {
  constructor(
    readonly name: string,
    readonly run: Parameters<typeof Published.command>[1],
  ) {}
}

/** Defines a routine of /b_gen. */
export const bufferFill = (name: string, fill: BufferFill['fill']): BufferFill => new BufferFill(name, fill);

/** Defines a command of /cmd. */
export const command = (name: string, run: PluginCommand['run']): PluginCommand =>
  new PluginCommand(name, run);
