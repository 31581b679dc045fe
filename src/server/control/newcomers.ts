import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../transport/client.js';
import type { Stages } from './stages.js';

/** Time for sclang to act on /synced. */
const GRACE_MILLISECONDS = 300;

/**
 * After logging in, sclang sends all its defs and a /sync. If a /status.reply reaches it before it has acted on
 * /synced, it logs in again, and runs the user's code before the default group exists. Compiling can take
 * longer than the time between two polls, so a client's first polls wait for its /sync. Control thread.
 */
export class Newcomers {
  /** By key, those who have had no /status.reply since logging in, and what their replies wait for. */
  readonly #waits = new Map<string, Promise<unknown> | undefined>();

  constructor(private readonly stages: Stages) {}

  add(client: Client): void {
    this.#waits.set(client.key, undefined);
  }

  remove(client: Client): void {
    this.#waits.delete(client.key);
  }

  /** Calls `answer` now, or once it is safe. */
  answerPoll(client: Client, answer: () => void): void {
    const wait = this.#waits.has(client.key)
      ? (this.#waits.get(client.key) ?? this.stages.syncOf(client)?.then(() => sleep(GRACE_MILLISECONDS)))
      : undefined;
    const release = () => {
      this.remove(client);
      answer();
    };
    if (!wait) return release();
    this.#waits.set(client.key, wait);
    void wait.then(release);
  }
}
