import type { Samples } from '../../background/samples.js';
import type { FileRunner } from '../../background/tasks.js';
import { isCode } from '../../plugins/find.js';
import { UserError } from '../../user-error.js';
import type { ArgumentList } from '../argument-list.js';
import type { Controller } from '../controller.js';
import type { SlowHandler, SlowHandlers } from '../stages.js';
import { bufferNumber, clamp } from './buffers.js';

function channelList(args: ArgumentList): number[] {
  const channels: number[] = [];
  while (args.nextType === 'i') channels.push(args.int());
  return channels;
}

function allocated(control: Controller, index: number): Samples {
  const samples = control.buffers.get(index);
  if (samples.data === 0) throw new UserError(`buffer ${index} is not allocated`);
  return samples;
}

/** Lends `use` the shape of a file, as it is with only the chosen channels. */
async function withSource(
  control: Controller,
  source: { run: FileRunner; path: string; channels: number[] },
  use: (file: Omit<Samples, 'data'>) => Promise<void>,
): Promise<void> {
  const { run, path, channels } = source;
  const file = await run('openSource', control.allowedPath(path));
  try {
    const missing = channels.find((channel) => channel < 0 || channel >= file.channels);
    if (missing !== undefined)
      throw new UserError(`Channel index out of range: '${path}' has no channel ${missing}`);
    await use({ ...file, channels: channels.length || file.channels });
  } finally {
    await run('closeSource');
  }
}

function allocRead(choosesChannels: boolean): SlowHandler {
  return async (command, control) => {
    const { args } = command;
    const index = bufferNumber(command, control);
    const [path, start, wanted] = [args.string('the path'), args.int(), args.int()];
    const channels = choosesChannels ? channelList(args) : [];
    command.completion = args.blob();
    await withSource(control, { run: control.background, path, channels }, async (file) => {
      const fileFrame = Math.max(start, 0);
      const frames = Math.min(file.frames - fileFrame, wanted > 0 ? wanted : Infinity);
      if (frames < 1)
        throw new UserError(`'${path}' has ${file.frames} frames: none to read from ${fileFrame}`);
      await control.buffers.replace(command, index, { ...file, frames }, async (samples) => {
        await control.background('zero', samples);
        await control.background('readSource', samples, { fileFrame, bufferFrame: 0, frames, channels });
        await control.disk.close(index);
      });
    });
  };
}

function read(choosesChannels: boolean): SlowHandler {
  return async (command, control) => {
    const { args } = command;
    const index = bufferNumber(command, control);
    const [path, start, wanted, offset] = [args.string('the path'), args.int(), args.int(-1), args.int()];
    const keeper = args.int() !== 0 ? index : undefined;
    const channels = choosesChannels ? channelList(args) : [];
    command.completion = args.blob();
    const samples = allocated(control, index);
    const run = keeper === undefined ? control.background : control.disk.opening(index);
    await withSource(control, { run, path, channels }, async (file) => {
      if (file.channels !== samples.channels) {
        throw new UserError(
          `Channel mismatch: ${file.channels} from '${path}', but buffer ${index} has ${samples.channels}`,
        );
      }
      const fileFrame = clamp(start, 0, file.frames);
      const bufferFrame = clamp(offset, 0, samples.frames);
      const frames = Math.min(
        file.frames - fileFrame,
        samples.frames - bufferFrame,
        wanted < 0 ? Infinity : wanted,
      );
      if (keeper === undefined) await control.disk.close(index);
      await run('readSource', samples, { fileFrame, bufferFrame, frames, channels }, keeper);
      control.buffers.install(command, index, { ...samples, sampleRate: file.sampleRate });
    });
  };
}

export const soundFileCommands: SlowHandlers = {
  b_allocRead: allocRead(false),
  b_allocReadChannel: allocRead(true),
  b_read: read(false),
  b_readChannel: read(true),

  async b_write(command, control) {
    const { args } = command;
    const index = bufferNumber(command, control);
    const path = control.allowedPath(args.string('the path'));
    // Raw samples can spell anything, and the file might then be loaded as a plug-in.
    if (isCode(path)) throw new UserError(`'${path}' is named like a file of code, so it is not written`);
    const [header, sample] = [
      args.string('the header format', 'aiff'),
      args.string('the sample format', 'int16'),
    ];
    const [wanted, offset, leaveOpen] = [args.int(-1), args.int(), args.int() !== 0];
    command.completion = args.blob();
    const samples = allocated(control, index);
    const bufferFrame = clamp(offset, 0, samples.frames);
    const frames = Math.min(samples.frames - bufferFrame, wanted < 0 ? Infinity : wanted);
    await control.disk.close(index);
    const run = leaveOpen ? control.disk.opening(index) : control.background;
    await run('write', index, samples, { path, header, sample, bufferFrame, frames, leaveOpen });
  },

  async b_close(command, control) {
    const index = bufferNumber(command, control);
    command.completion = command.args.blob();
    await control.disk.close(index);
  },
};
