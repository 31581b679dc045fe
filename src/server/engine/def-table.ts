import { Def } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import { DefInfo, type Layout, infoOf } from '../protocol/layout.js';
import { MAX_SYMBOLS, NO_SYMBOL, Reply } from '../protocol/words.js';
import { Headroom, type ReplyWriter } from './reply-writer.js';

const NO_CONTROL = -1;

/** Finds defs by name, and keeps one that is replaced or freed until its last synth ends. Audio thread. */
export class DefTable {
  /** How many have a name. */
  count = 0;
  readonly #byName = new Int32Array(MAX_SYMBOLS);
  readonly #heap;
  #highestName = 0;

  constructor(
    private readonly world: World,
    private readonly layout: Layout,
    private readonly replies: ReplyWriter,
  ) {
    this.#heap = world.heap;
  }

  /** The def with this name, or 0. */
  find(name: number): number {
    return this.#byName[name];
  }

  info(def: number): number {
    return infoOf(this.world, this.layout, def);
  }

  nameOf(def: number): number {
    return this.#heap.get(this.info(def), DefInfo.name);
  }

  controlIndex(def: number, name: number): number {
    const { i32 } = this.#heap;
    const info = this.info(def);
    const start = this.#heap.get(info, DefInfo.names) >> 2;
    const end = start + 2 * this.#heap.get(info, DefInfo.nameCount);
    for (let at = start; at < end; at += 2) if (i32[at] === name) return i32[at + 1];
    return NO_CONTROL;
  }

  /** Where the controls end that share the name of the one at `first`. */
  controlsEnd(def: number, first: number): number {
    if (first === NO_CONTROL) return 0;
    const labels = this.#heap.get(this.info(def), DefInfo.labels) >> 2;
    const count = this.#heap.get(def, Def.controlCount);
    let end = first + 1;
    while (end < count && this.#heap.i32[labels + end] === NO_SYMBOL) end++;
    return end;
  }

  /** Gives a def and its variants their names, in place of any that had them. */
  install(first: number): void {
    const replaced = this.find(this.nameOf(first));
    if (replaced !== 0) this.remove(replaced);
    for (let def = first; def !== 0; def = this.#nextVariant(def)) {
      const name = this.nameOf(def);
      if (this.#byName[name] !== 0) this.remove(this.#byName[name]);
      this.#byName[name] = def;
      this.#highestName = Math.max(this.#highestName, name);
      this.count++;
      this.retain(def);
      // A def holds its next variant, so that the chain stays whole.
      if (def !== first) this.retain(def);
    }
  }

  /** Takes a def's name away; and those of its variants, unless it is one itself. */
  remove(first: number): void {
    const isVariant = this.#heap.get(this.info(first), DefInfo.isVariant) !== 0;
    this.retain(first);
    for (let def = first; def !== 0; def = isVariant ? 0 : this.#nextVariant(def)) {
      const name = this.nameOf(def);
      if (this.#byName[name] !== def) continue;
      this.#byName[name] = 0;
      this.count--;
      this.replies.begin(Reply.defRemoved).int(def).int(name).send(Headroom.essential);
      this.release(def);
    }
    this.release(first);
  }

  removeAll(): void {
    for (let name = 0; name <= this.#highestName && this.count > 0; name++) {
      if (this.#byName[name] !== 0) this.remove(this.#byName[name]);
    }
  }

  retain(def: number): void {
    this.#use(def, 1);
  }

  release(def: number): void {
    while (def !== 0 && this.#use(def, -1) === 0) {
      // Read first: once the control thread hears, it may give the record to another def.
      const next = this.#nextVariant(def);
      this.replies.begin(Reply.defReleased).int(def).send(Headroom.essential);
      def = next;
    }
  }

  #use(def: number, change: number): number {
    const info = this.info(def);
    const users = this.#heap.get(info, DefInfo.users) + change;
    this.#heap.set(info, DefInfo.users, users);
    return users;
  }

  #nextVariant(def: number): number {
    return this.#heap.get(this.info(def), DefInfo.nextVariant);
  }
}
