/** The background's work for plug-ins: loading them, and running their fills and commands, one at a time. */
import type { BufferData, CommandServer, OscArgument, OscMessage } from '../../../types/commands.js';
import { PLUGIN_LIMITS } from '../../limits.js';
import { Buffer as BufferRecord } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { type Samples, framesOf } from '../background/samples.js';
import { bufferRange } from '../protocol/failures.js';
import { UserError } from '../user-error.js';
import type { PluginScript } from './build.js';
import { blame, guarded, overdue } from './guard.js';
import type { Registry } from './registry.js';

/** How a background stage of a command ends: with work for the audio thread, or as the last. */
export type StageEnd =
  | { readonly perform: readonly OscMessage[] }
  | { readonly done: readonly (number | string)[]; readonly completion: Uint8Array | undefined };

/** Runs work that may be asynchronous. Only what precedes its first `await` can be stopped by force. */
async function finished<T>(script: PluginScript, work: () => Promise<T> | T): Promise<T> {
  const seconds = PLUGIN_LIMITS.workSeconds;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(overdue(seconds))), 1000 * seconds.most);
  });
  try {
    return await Promise.race([guarded(script, seconds, work), late]);
  } catch (error) {
    throw blame(script, error);
  } finally {
    clearTimeout(timer);
  }
}

function valuesIn(list: unknown, what: string): (number | string)[] {
  const fits = (it: unknown) => typeof it === 'number' || (typeof it === 'string' && !it.includes('\0'));
  if (Array.isArray(list) && list.every(fits)) return list as (number | string)[];
  throw new TypeError(`${what} must be an array of numbers and strings`);
}

export function pluginTasks({ heap, map, config }: World, registry: Registry) {
  function copyOf(buffer: Samples): BufferData {
    const { frames, channels, sampleRate } = buffer;
    return { frames, channels, sampleRate, samples: framesOf(heap, buffer).slice() };
  }

  /** Every earlier slow command has ended and no later one has begun, so the record is up to date. */
  function bufferAt(number: number): Samples {
    if (!Number.isInteger(number) || number < 0 || number >= config.buffers)
      throw new RangeError(bufferRange(number, config));
    const record = map.buffers + number * BufferRecord.bytes;
    const data = heap.get(record, BufferRecord.data) >>> 0;
    if (data === 0) throw new RangeError(`buffer ${number} is not allocated`);
    const [frames, channels] = [
      heap.get(record, BufferRecord.frames),
      heap.get(record, BufferRecord.channels),
    ];
    return { data, frames, channels, sampleRate: heap.getDouble(record, BufferRecord.sampleRate) };
  }

  /** Goes on with the command that has asked for the audio thread. */
  let resume: (refusal: string | undefined) => Promise<StageEnd>;

  function start(script: PluginScript, run: (server: CommandServer) => unknown): Promise<StageEnd> {
    let endStage: ((end: StageEnd) => void) | undefined;
    let completion: Uint8Array | undefined;
    let over = false;
    // By then its buffers may be another command's, or freed.
    const inTurn = (number: number) => {
      if (over) throw new Error('the command has ended');
      return bufferAt(number);
    };
    const stage = () => Promise.race([new Promise<StageEnd>((end) => (endStage = end)), whole]);
    const server: CommandServer = {
      sampleRate: config.sampleRate,
      readBuffer: (number) => copyOf(inTurn(number)),
      writeBuffer(number, samples) {
        const target = framesOf(heap, inTurn(number));
        if (samples.length > target.length)
          throw new RangeError(`buffer ${number} holds ${target.length} samples, not ${samples.length}`);
        target.set(samples);
      },
      perform(...messages) {
        if (over || !endStage) throw new Error('perform must be awaited, within its command');
        endStage({ perform: messages.map((it) => valuesIn(it, 'a message') as unknown as OscMessage) });
        endStage = undefined;
        const performed = new Promise<void>((resolve, reject) => {
          resume = (refusal) => (refusal ? reject(new Error(refusal)) : resolve(), stage());
        });
        // A plug-in that forgets to await it must not end the thread.
        performed.catch(() => {});
        return performed;
      },
      complete: (packet) => void (completion = Uint8Array.from(packet)),
    };
    const whole: Promise<StageEnd> = Promise.resolve()
      .then(() => finished(script, () => run(server)))
      .then((values) => ({ done: valuesIn(values ?? [], "a command's result"), completion }))
      .finally(() => (over = true));
    return stage();
  }

  return {
    usePlugin: (path: string, script: PluginScript | undefined) => registry.use(path, script),

    /** False if no plug-in has the routine. It works on a copy, as the built-in ones do. */
    async fillByPlugin(buffer: Samples, routine: string, args: OscArgument[]): Promise<boolean> {
      const found = registry.fills.get(routine);
      if (!found) return false;
      if (buffer.data === 0) throw new UserError('the buffer is not allocated');
      const copy = copyOf(buffer);
      const { samples } = copy;
      await finished(found.script, () => found.definition.fill(copy, args));
      framesOf(heap, buffer).set(samples);
      return true;
    },

    /** Runs a command's first stage. Undefined if no plug-in has the command. */
    startCommand(name: string, args: OscArgument[]): Promise<StageEnd> | undefined {
      const found = registry.commands.get(name);
      return found && start(found.script, (server) => found.definition.run(server, args));
    },

    /** Runs its next stage, once its messages have been performed or refused. */
    resumeCommand: (refusal?: string) => resume(refusal),
  };
}
