import { type Value, string } from '../osc/encode.js';
import type { CommandName } from '../protocol/commands.js';
import type { Client } from '../transport/client.js';
import { messageOf } from '../user-error.js';
import { ArgumentList } from './argument-list.js';
import { NOBODY } from './clients.js';
import type { Controller } from './controller.js';
import { WaitingRoom, bytesOf } from './waiting-room.js';

/** One slow command. Its handler does the work, and notes here what is to follow. */
export class SlowCommand {
  /** What /done and /fail add to say what the command was about, such as a buffer's number. */
  subject: Value[] = [];
  /** The end of the work, which the next command's work does not wait for. It runs in turn, just before installing. */
  rest: (() => Promise<void>) | undefined;
  /** Commands for the audio thread, which put the result in place: each a number and integers, or a message. */
  readonly installs: (number[] | Buffer)[] = [];
  completion: Buffer | undefined;
  /** The reply in place of /done. */
  reply: [address: string, values: Value[]] | undefined;
  /** It has sent whatever reply is due. */
  silent = false;
  /** Runs once the audio thread has the result, and so has let go of what that replaces. */
  afterwards: (() => Promise<void> | void) | undefined;

  constructor(
    readonly address: string,
    readonly args: ArgumentList,
    readonly client: Client,
    /** Settles when every earlier slow command has ended. */
    readonly earlier: Promise<void>,
  ) {}
}

export type SlowHandler = (command: SlowCommand, control: Controller) => Promise<void> | void;
export type SlowHandlers = Partial<Record<CommandName, SlowHandler>>;

/**
 * Takes slow commands through their stages: work, installing, then the reply. Each stage keeps the order
 * of the commands, but one's work need not wait for the audio thread to install the one before. Control thread.
 */
export class Stages {
  readonly #waiting = new WaitingRoom();
  #worked: Promise<unknown> = Promise.resolve();
  #handedOver: Promise<unknown> = Promise.resolve();
  #ended: Promise<void> = Promise.resolve();
  /** By client, the end of its latest /sync, while that is pending. */
  readonly #syncs = new Map<string, Promise<void>>();

  constructor(private readonly control: Controller) {}

  /** How many have not yet ended. */
  get pending(): number {
    return this.#waiting.count;
  }

  /** Settles when all that have been added so far have ended. */
  get ended(): Promise<void> {
    return this.#ended;
  }

  syncOf(client: Client): Promise<void> | undefined {
    return this.#syncs.get(client.key);
  }

  /** Adds work that no packet has asked for. */
  addOwn(address: string, handler: SlowHandler, client = NOBODY): void {
    this.add(address, new ArgumentList([]), client, handler);
  }

  /** For a command of several stages, in its turn: has the audio thread run these at once. */
  async installNow(
    command: SlowCommand,
    installs: SlowCommand['installs'],
    completion?: Buffer,
  ): Promise<void> {
    const stage = new SlowCommand(command.address, command.args, command.client, command.earlier);
    stage.installs.push(...installs);
    stage.completion = completion;
    await this.control.host.install(stage);
  }

  add(address: string, args: ArgumentList, client: Client, handler: SlowHandler): void {
    const { control } = this;
    const bytes = bytesOf(args.list);
    const objection = this.#waiting.objection(bytes);
    if (objection) return control.fail(client, address, objection);
    const command = new SlowCommand(address, args, client, this.#ended);
    const addedAt = performance.now();
    const worked = this.#worked.then(() => handler(command, control));
    const handedOver = this.#handedOver.then(async () => {
      await worked;
      await command.rest?.();
      const waits = command.installs.length > 0 || command.completion;
      return { installed: waits ? control.host.install(command) : undefined };
    });
    this.#worked = worked.catch(() => {});
    this.#handedOver = handedOver.catch(() => {});
    this.#waiting.enter(bytes);
    const ended: Promise<void> = command.earlier.then(async () => {
      try {
        await (
          await handedOver
        ).installed;
        if (!command.silent)
          control.send(client, ...(command.reply ?? ['/done', [string(address), ...command.subject]]));
        await command.afterwards?.();
      } catch (error) {
        control.fail(client, address, messageOf(error), command.subject);
      }
      this.#waiting.leave(bytes);
      if (this.syncOf(client) !== ended) return;
      this.#syncs.delete(client.key);
      control.newcomers.synced(client, performance.now() - addedAt);
    });
    this.#ended = ended;
    if (address === '/sync') this.#syncs.set(client.key, ended);
  }
}
