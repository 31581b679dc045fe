import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CompiledDef } from '../../dsp/compiled.js';
import type { LoadedDef } from '../background/defs.js';
import { NO_SYMBOL } from '../protocol/words.js';
import { messageOf } from '../user-error.js';
import type { Controller } from './controller.js';

const namesOf = (def: LoadedDef) => [def, ...def.variants].map(({ name }) => name);

/**
 * Defs that a live server has installed ahead of their machine code, which is made once the loading is over.
 * A command that names one of them first has its code made at once. Until then that command and all after it
 * stay on the control thread, so the audio thread never meets a def without code. Control thread.
 */
export class PostponedDefs {
  /** How many defs have been named and still lack their code. */
  #wanted = 0;
  #queue = Promise.resolve();

  constructor(private readonly control: Controller) {}

  get holdsCommands(): boolean {
    return this.#wanted > 0;
  }

  /** A name that has been heard before may lie in a bundle that the audio thread already holds. */
  accepts(defs: readonly LoadedDef[]): boolean {
    const isNew = (name: Buffer) => this.control.symbols.known(name, 0, name.length) === NO_SYMBOL;
    const names = defs.flatMap(namesOf);
    return new Set(names).size === names.length && names.every((name) => isNew(Buffer.from(name)));
  }

  /** Takes a def that it accepts, and that is installed in this same turn. Returns its code to come. */
  add(def: LoadedDef): Promise<CompiledDef> {
    const { symbols, stages, code, log } = this.control;
    const names = namesOf(def).map((name) => symbols.intern(name));
    let begin!: () => void;
    const compiled = new Promise<void>((resolve) => (begin = resolve)).then(() =>
      code.machine.compile(def.encoded),
    );
    const unwatch = () => names.forEach((name) => symbols.watchers.delete(name));
    // By the next turn of the event loop, the code has been posted.
    const sent = compiled
      .catch((error) => log.warn(`Could not compile ${JSON.stringify(def.name)}: ${messageOf(error)}`))
      .then(() => nextTurn())
      .then(unwatch);
    const hurry = () => {
      unwatch();
      this.#wanted++;
      void sent.then(() => this.#wanted--);
      begin();
    };
    for (const name of names) symbols.watchers.set(name, hurry);
    this.#queue = this.#queue.then(async () => {
      await stages.ended;
      begin();
      await sent;
    });
    return compiled;
  }
}
