import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../transport/client.js';
import type { Stages } from './stages.js';

/** Time for sclang to act on /synced. */
const GRACE_MILLISECONDS = 300;

interface Newcomer {
  /** Settles once it has had time to act on its last slow /sync. */
  grace?: Promise<void>;
  /** What its polls wait for, once the first has come. */
  wait?: Promise<void>;
}

/**
 * After logging in, sclang sends all its defs and a /sync. If a /status.reply reaches it before it has acted on
 * /synced, it logs in again, and runs the user's code before the default group exists. Compiling can take
 * longer than the time between two polls, so a client's first polls wait for its /sync. Control thread.
 */
export class Newcomers {
  /** By key, those who have had no /status.reply since logging in. */
  readonly #newcomers = new Map<string, Newcomer>();

  constructor(private readonly stages: Stages) {}

  add(client: Client): void {
    this.#newcomers.set(client.key, {});
  }

  remove(client: Client): void {
    this.#newcomers.delete(client.key);
  }

  /** A /sync has been answered, `milliseconds` after it came. If it was slow, the next poll may be just behind. */
  synced(client: Client, milliseconds: number): void {
    const newcomer = this.#newcomers.get(client.key);
    if (newcomer && milliseconds > GRACE_MILLISECONDS) newcomer.grace = sleep(GRACE_MILLISECONDS);
  }

  /** Calls `answer` now, or once it is safe. */
  answerPoll(client: Client, answer: () => void): void {
    const newcomer = this.#newcomers.get(client.key);
    const release = () => {
      this.remove(client);
      answer();
    };
    if (newcomer)
      newcomer.wait ??= this.stages.syncOf(client)?.then(() => sleep(GRACE_MILLISECONDS)) ?? newcomer.grace;
    if (newcomer?.wait) void newcomer.wait.then(release);
    else release();
  }
}
