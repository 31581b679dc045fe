/** /cmd, /b_gen and the log, as far as compiled plug-ins use them. Control thread. */
import { LIMITS } from '../../limits.js';
import { framesOf } from '../background/samples.js';
import type { Controller } from '../control/controller.js';
import type { SlowCommand } from '../control/stages.js';
import { TOO_MANY_VALUES } from '../osc/decode.js';
import { encodeMessage, int, string } from '../osc/encode.js';
import { Command } from '../protocol/commands.js';
import { UserError } from '../user-error.js';
import { Kind, type NativeHost, Place, type Task, attachHost } from './native-addon.js';

/** The type tags and the arguments from `first` on, as a plug-in reads them. */
function rawArguments({ args }: SlowCommand, first: number): Buffer {
  const values = args.list.slice(first).map((it) => ('value' in it ? it : int(0)));
  return encodeMessage('', values).subarray(4);
}

export class NativeCommands {
  #host: NativeHost | undefined;
  /** What has been printed of a line. */
  #line = '';
  /** Set while a /cmd runs, which then sees its own tasks through, so that a later /sync waits for them. */
  #begun: Task[] | undefined;

  constructor(private readonly control: Controller) {}

  /** Prints what plug-ins have posted, and starts their tasks. */
  takeMail(): void {
    const { clients, log, stages } = this.control;
    for (let mail; (mail = this.#attached()?.takeMail()) !== undefined;) {
      const task = mail;
      if (typeof task === 'string') {
        const lines = (this.#line + task).split('\n');
        this.#line = lines.pop() ?? '';
        // A line that never ends must not fill the memory.
        if (this.#line.length > 4096) [lines[lines.length], this.#line] = [this.#line, ''];
        for (const line of lines) log.warn(line);
      } else if (this.#begun) this.#begun.push(task);
      else stages.addOwn('/cmd', (command) => this.#seeThrough(command, [task]), clients.byNumber(task[2]));
    }
  }

  /** False if no compiled plug-in has the command. */
  async run(command: SlowCommand, name: string): Promise<boolean> {
    if ((await this.control.background('findNative', Kind.command, name)) === undefined) return false;
    const raw = rawArguments(command, 0);
    if (raw.length / 4 >= LIMITS.packetValues.most) throw new UserError(TOO_MANY_VALUES);
    const words = new Int32Array(Uint8Array.from(raw).buffer);
    await command.earlier;
    const tasks = (this.#begun = []);
    await this.control.stages.installNow(command, [[Command.nativeCommand, raw.length, ...words]]);
    this.#begun = undefined;
    await this.#seeThrough(command, tasks);
    return true;
  }

  /** False if no compiled plug-in has the routine. */
  async fill(command: SlowCommand, index: number, routine: string): Promise<boolean> {
    const { background, buffers, world } = this.control;
    const number = await background('findNative', Kind.fill, routine);
    if (number === undefined) return false;
    // Plug-ins see the buffers as the audio thread has them.
    await command.earlier;
    const made = await background('fillNatively', number, index, rawArguments(command, 2));
    if (!made) return true;
    const [bytes, channels, sampleRate] = made;
    const values = new Float32Array(Uint8Array.from(bytes).buffer);
    await buffers.replace(
      command,
      index,
      { frames: values.length / channels, channels, sampleRate },
      async (samples) => {
        await this.control.disk.close(index);
        await background('zero', samples);
        framesOf(world.heap, samples).set(values);
      },
    );
    return true;
  }

  #attached(): NativeHost | undefined {
    return (this.#host ??= attachHost(this.control.world));
  }

  /** Takes tasks through their steps. Each sends its own /done, if any. */
  async #seeThrough(command: SlowCommand, tasks: readonly Task[]): Promise<void> {
    const { control } = this;
    // Tasks come only from a host that exists.
    const host = this.#attached() as NativeHost;
    command.silent = true;
    await command.earlier;
    for (const [task, name, , completion] of tasks) {
      for (let place; (place = host.placeOfStep(task)) !== Place.nowhere;) {
        if (place === Place.background) await control.background('stepNativeTask', task);
        else await control.stages.installNow(command, [[Command.nativeStep, task]]);
      }
      const [completes, replies] = host.finishTask(task);
      if (completes && completion.length > 0)
        await control.stages.installNow(command, [], Buffer.from(completion));
      if (replies) control.send(command.client, '/done', [string(name)]);
    }
  }
}
