import { LIMITS, beyond } from '../../limits.js';
import { MAX_SYMBOLS, NO_SYMBOL } from '../protocol/words.js';
import { UserError } from '../user-error.js';

/** A SynthDef file cannot hold a longer name. */
const LONGEST_NAME = 255;
/** Texts in commands may take only this many symbols, so that no flood of them keeps a def from loading. */
const MAX_CASUAL_SYMBOLS = MAX_SYMBOLS / 8;

interface Entry {
  readonly symbol: number;
  /** Its bytes, one to a character. */
  readonly bytes: string;
  readonly next: Entry | undefined;
}

/** Numbers the names of defs and controls, which is all that the audio thread knows of them. Control thread. */
export class Symbols {
  /** What to call when a command holds one of these symbols. */
  readonly watchers = new Map<number, () => void>();
  readonly #byHash = new Map<number, Entry>();
  readonly #texts = ['(unknown)'];
  #casual = 0;

  /** The symbol of a text in a command. It is looked up in place: most commands hold several. */
  find(bytes: Buffer, from: number, to: number): number {
    if (to - from > LONGEST_NAME) return NO_SYMBOL;
    const known = this.known(bytes, from, to);
    if (this.watchers.size > 0) this.watchers.get(known)?.();
    if (known !== NO_SYMBOL || this.#casual === MAX_CASUAL_SYMBOLS) return known;
    this.#casual++;
    return this.#add(bytes, from, to);
  }

  /** The symbol of a def's name, or a control's. */
  intern(name: string): number {
    const bytes = Buffer.from(name);
    const symbol = this.known(bytes, 0, bytes.length) || this.#add(bytes, 0, bytes.length);
    if (symbol === NO_SYMBOL) throw new UserError(`too many names since the boot: ${beyond(LIMITS.names)}`);
    return symbol;
  }

  text(symbol: number): string {
    return this.#texts[symbol];
  }

  /** `NO_SYMBOL` for a text that has none yet. */
  known(bytes: Buffer, from: number, to: number): number {
    for (let entry = this.#byHash.get(hash(bytes, from, to)); entry; entry = entry.next) {
      if (entry.bytes.length !== to - from) continue;
      let at = from;
      while (at < to && bytes[at] === entry.bytes.charCodeAt(at - from)) at++;
      if (at === to) return entry.symbol;
    }
    return NO_SYMBOL;
  }

  #add(bytes: Buffer, from: number, to: number): number {
    if (this.#texts.length === MAX_SYMBOLS) return NO_SYMBOL;
    const symbol = this.#texts.push(bytes.toString('utf8', from, to)) - 1;
    const key = hash(bytes, from, to);
    this.#byHash.set(key, { symbol, bytes: bytes.toString('latin1', from, to), next: this.#byHash.get(key) });
    return symbol;
  }
}

/** FNV-1a, cut to a small integer. */
function hash(bytes: Buffer, from: number, to: number): number {
  let value = 0x811c9dc5 | 0;
  for (let at = from; at < to; at++) value = Math.imul(value ^ bytes[at], 0x01000193);
  return value >>> 2;
}
