import { defaultDefFiles, startDefs } from '../control/commands/defs.js';
import type { Controller } from '../control/controller.js';
import { Command } from '../protocol/commands.js';
import { Message, Packet, TAG_MASK, Tag } from '../protocol/words.js';
import { messageOf } from '../user-error.js';

interface Dormant {
  readonly path: string;
  /** Its place in the file. */
  readonly index: number;
  /** The symbols of its name and of its variants'. */
  readonly names: readonly number[];
}

/** The defs of the default folder. A score uses few of them, so each is compiled only when a command names it. */
export class DormantDefs {
  readonly #byName = new Map<number, Dormant>();

  constructor(private readonly control: Controller) {}

  async find(): Promise<void> {
    const { background, symbols } = this.control;
    const paths = await defaultDefFiles(this.control).catch((error) =>
      this.#complain('the default defs', error),
    );
    for (const path of paths ?? []) {
      const families = await background('namesInFile', path).catch((error) => this.#complain(path, error));
      for (const [index, family] of (families ?? []).entries()) {
        const def = { path, index, names: family.map((name) => symbols.intern(name)) };
        for (const name of def.names) this.#byName.set(name, def);
      }
    }
  }

  /** False if `wake` would do nothing about the message in the packer. */
  mayWake(): boolean {
    if (this.#byName.size === 0) return false;
    const { i32 } = this.control.world.heap;
    const message = this.control.packer.start + Packet.messages;
    const command = i32[message + Message.command];
    if (command === Command.d_free || command === Command.d_freeAll) return true;
    return (
      (command === Command.s_new || command === Command.s_newargs) &&
      this.#byName.has(i32[message + Message.arguments + 1])
    );
  }

  /** Looks at the message in the packer. If that needs a def, starts a slow command to load it, and says so. */
  wake(): boolean {
    if (!this.mayWake()) return false;
    const { packer, world, defs, stages, background } = this.control;
    const { i32 } = world.heap;
    const message = packer.start + Packet.messages;
    const command = i32[message + Message.command];
    if (command === Command.d_freeAll) this.#byName.clear();

    const first = message + Message.arguments;
    const end = Math.min(packer.start + packer.length, command === Command.d_free ? Infinity : first + 2);
    for (let at = first; at < end; at += 2) {
      const def = (i32[at] & TAG_MASK) === Tag.symbol ? this.#byName.get(i32[at + 1]) : undefined;
      if (!def) continue;
      for (const name of def.names) this.#byName.delete(name);
      // The score has loaded its own def of that name.
      if (defs.has(def.names[0])) continue;
      stages.addOwn('/d_load', (slow, control) =>
        background('compileFile', def.path, def.index)
          .then((loaded) => startDefs(slow, control, loaded))
          .then((rest) => rest())
          .catch((error) => this.#complain(def.path, error)),
      );
      return true;
    }
    return false;
  }

  #complain(what: string, error: unknown): undefined {
    this.control.log.warn(`Could not load ${what}: ${messageOf(error)}`);
  }
}
