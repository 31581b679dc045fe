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

  /** As in scsynth, the one that has been free the longest comes first. */
  readonly #freeIds: Set<number>;

  constructor(readonly maxLogins: number) {
    this.#freeIds = new Set(Array(maxLogins).keys());
  }

  /** Gives a sender a number, if it has none. */
  greet(client: Client): void {
    if (this.#numbers.has(client.key)) return;
    if (this.#numbers.size === MAX_SENDERS) this.#forget(this.#numbers.keys().next().value ?? '');
    this.#lastNumber = (this.#lastNumber % 2 ** 30) + 1;
    this.#numbers.set(client.key, this.#lastNumber);
    this.#byNumber.set(this.#lastNumber, client);
  }

  /** `NO_CLIENT` for one that has gone. */
  numberOf(client: Client): number {
    return this.#numbers.get(client.key) ?? NO_CLIENT;
  }

  byNumber(number: number): Client {
    return this.#byNumber.get(number) ?? NOBODY;
  }

  idOf(client: Client): number | undefined {
    return [...this.logins].find(([, { key }]) => key === client.key)?.[0];
  }

  /** Returns the client's ID, which is the one that it wants if that is free. */
  logIn(client: Client, wanted: number): number {
    const id = this.#freeIds.has(wanted) ? wanted : this.#freeIds.values().next().value;
    if (id === undefined)
      throw new UserError(`too many users: the limit is ${this.maxLogins}; raise it with -l`);
    // A client may have hung up while its /notify waited.
    if (!this.#numbers.has(client.key)) return id;
    this.#freeIds.delete(id);
    this.logins.set(id, client);
    return id;
  }

  /** Returns whether it was logged in. */
  logOut(client: Client): boolean {
    const id = this.idOf(client);
    if (id === undefined) return false;
    this.#freeIds.add(id);
    return this.logins.delete(id);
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
