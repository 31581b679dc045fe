import { LIMITS, beyond } from '../../../limits.js';
import { FILLS } from '../../background/fills.js';
import { int } from '../../osc/encode.js';
import { runPluginFill } from '../../plugins/commands.js';
import { bufferRange } from '../../protocol/failures.js';
import { UserError } from '../../user-error.js';
import { UNALLOCATED } from '../buffer-mirror.js';
import type { Controller } from '../controller.js';
import type { SlowCommand, SlowHandlers } from '../stages.js';

export const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(value, most));

function checked(index: number, { world: { config } }: Controller): number {
  if (index < 0 || index >= config.buffers) throw new UserError(bufferRange(index, config));
  return index;
}

/** Reads the buffer's number, which the reply then carries. */
export function bufferNumber(command: SlowCommand, control: Controller): number {
  const index = command.args.int();
  command.subject = [int(index)];
  return checked(index, control);
}

/** Positions count frames. Buffers with different numbers of channels are left alone, as in scsynth. */
async function copy({ args }: SlowCommand, control: Controller, index: number): Promise<void> {
  const to = control.buffers.get(index);
  const toFrame = clamp(args.int(), 0, to.frames - 1);
  const from = control.buffers.get(checked(args.int(), control));
  const fromFrame = clamp(args.int(), 0, from.frames - 1);
  const wanted = args.int();
  const frames = Math.min(to.frames - toFrame, from.frames - fromFrame, wanted < 0 ? Infinity : wanted);
  if (to.channels === from.channels) await control.background('copy', to, toFrame, from, fromFrame, frames);
}

async function preparePartConv({ args }: SlowCommand, control: Controller, index: number): Promise<void> {
  const spectra = control.buffers.get(index);
  const response = control.buffers.get(checked(args.int(), control));
  const size = args.int();
  if (size < 2 || (size & (size - 1)) !== 0)
    throw new UserError(`an FFT size of ${size} is not a power of two`);
  if (size > LIMITS.partitionSize.most) throw new UserError(beyond(LIMITS.partitionSize));
  const [needed, held] = [size * Math.ceil((2 * response.frames) / size), spectra.frames * spectra.channels];
  if (needed > held)
    throw new UserError(`the spectra need ${needed} samples, and buffer ${index} has ${held}`);
  if (needed > 0) await control.background('preparePartConv', spectra, response, size);
}

export const bufferCommands: SlowHandlers = {
  async b_alloc(command, control) {
    const { args } = command;
    const index = bufferNumber(command, control);
    const frames = args.int();
    const channels = args.int(1);
    command.completion = args.blob();
    const rate = args.float();
    if (frames < 1 || channels < 1)
      throw new UserError(`a buffer cannot have ${frames} frames of ${channels} channels`);
    const sampleRate = rate > 0 ? rate : control.world.config.sampleRate;
    await control.buffers.replace(command, index, { frames, channels, sampleRate }, async (samples) => {
      await control.disk.close(index);
      await control.background('zero', samples);
    });
  },

  async b_free(command, control) {
    const index = bufferNumber(command, control);
    command.completion = command.args.blob();
    await control.disk.close(index);
    // scsynth keeps the sample rate.
    control.buffers.install(command, index, {
      ...UNALLOCATED,
      sampleRate: control.buffers.get(index).sampleRate,
    });
  },

  async b_zero(command, control) {
    const index = bufferNumber(command, control);
    command.completion = command.args.blob();
    await control.background('zero', control.buffers.get(index));
  },

  async b_gen(command, control) {
    const index = bufferNumber(command, control);
    const routine = command.args.string("the routine's name");
    if (routine === 'copy') await copy(command, control, index);
    else if (routine === 'PreparePartConv') await preparePartConv(command, control, index);
    else if (await runPluginFill(command, control, control.buffers.get(index), routine)) return;
    else if (!Object.hasOwn(FILLS, routine) && (await control.native.fill(command, index, routine))) return;
    else await control.background('fill', control.buffers.get(index), routine, command.args.floats());
  },
};
