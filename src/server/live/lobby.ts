import type { Client, Receiver } from '../transport/client.js';

const STATUS = Buffer.from('/status\0');
/** Longer than sclang waits between two polls. */
const POLL_MILLISECONDS = 1000;

/**
 * Holds what clients send during the boot, since the ports open first: a busy one should fail at once.
 * A held /status is answered later, and only if its sender has not asked again: sclang sends /notify for
 * every answer until it is registered, so a burst of them would end in failures. Control thread.
 */
export class Lobby implements Receiver {
  readonly #waiting: ((receiver: Receiver) => void)[] = [];
  readonly #polls = new Map<string, Client>();
  #receiver: Receiver | undefined;

  receive(client: Client, packet: Buffer): void {
    if (!this.#receiver || this.#polls.size > 0) {
      const isPoll = STATUS.equals(packet.subarray(0, STATUS.length));
      if (isPoll && !this.#receiver) return void this.#polls.set(client.key, client);
      if (isPoll) this.#polls.delete(client.key);
    }
    this.#pass((to) => to.receive(client, packet));
  }

  disconnect(client: Client): void {
    this.#polls.delete(client.key);
    this.#pass((to) => to.disconnect(client));
  }

  warn(line: string): void {
    this.#pass((to) => to.warn(line));
  }

  open(receiver: Receiver): void {
    this.#receiver = receiver;
    for (const call of this.#waiting.splice(0)) call(receiver);
    setTimeout(() => {
      for (const client of this.#polls.values()) receiver.receive(client, STATUS);
      this.#polls.clear();
    }, POLL_MILLISECONDS);
  }

  #pass(call: (receiver: Receiver) => void): void {
    if (this.#receiver) call(this.#receiver);
    else this.#waiting.push(call);
  }
}
