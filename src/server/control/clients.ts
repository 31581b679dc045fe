import { NO_CLIENT } from '../protocol/words.js';
import type { Client } from '../transport/client.js';
import { UserError } from '../user-error.js';

/** Stands for the sender of a score's commands, and for one that has gone. */
export const NOBODY: Client = { key: '', maxReply: Infinity, send: () => {} };

/** UDP senders never say that they have gone, so beyond this many the oldest loses its number. */
const MAX_SENDERS = 65536;

/** Numbers senders for the audio thread, and keeps those who asked for notifications. Control thread. */
export class Clients {
  readonly #numbers = new Map<string, number>();
  readonly #byNumber = new Map<number, Client>();
  #lastNumber: number = NO_CLIENT;
  /** By client ID. */
  readonly logins = new Map<number, Client>();

  constructor(readonly maxLogins: number) {}

  numberOf(client: Client): number {
    const known = this.#numbers.get(client.key);
    if (known !== undefined) return known;
    if (this.#numbers.size === MAX_SENDERS) this.#forget(this.#numbers.keys().next().value ?? '');
    this.#lastNumber = (this.#lastNumber % 2 ** 30) + 1;
    this.#numbers.set(client.key, this.#lastNumber);
    this.#byNumber.set(this.#lastNumber, client);
    return this.#lastNumber;
  }

  byNumber(number: number): Client {
    return this.#byNumber.get(number) ?? NOBODY;
  }

  idOf(client: Client): number | undefined {
    return [...this.logins].find(([, { key }]) => key === client.key)?.[0];
  }

  /** Returns the client's ID: the one that it wants if that is free, or else the lowest. */
  logIn(client: Client, wanted: number): number {
    if (this.logins.size === this.maxLogins) {
      throw new UserError(`too many users: the limit is ${this.maxLogins}; raise it with -l`);
    }
    let id = wanted;
    if (id < 0 || id >= this.maxLogins || this.logins.has(id)) for (id = 0; this.logins.has(id);) id++;
    // A client may have hung up while its /notify waited.
    if (this.#numbers.has(client.key)) this.logins.set(id, client);
    return id;
  }

  /** Returns whether it was logged in. */
  logOut(client: Client): boolean {
    return this.logins.delete(this.idOf(client) ?? -1);
  }

  disconnect(client: Client): void {
    this.logOut(client);
    this.#forget(client.key);
  }

  #forget(key: string): void {
    this.#byNumber.delete(this.#numbers.get(key) ?? NO_CLIENT);
    this.#numbers.delete(key);
  }
}
