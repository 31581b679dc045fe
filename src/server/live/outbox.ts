import type { Ring } from '../../atomics-sync/ring.js';
import { LIMITS } from '../../limits.js';

/** Past this many words waiting, senders that cannot be made to wait lose their packets. */
const MAX_BACKLOG_WORDS = LIMITS.backlogBytes.most / 4;
const RETRY_MILLISECONDS = 1;

/** Puts packets in the command ring, and keeps them in order while it is full or they are held. Control thread. */
export class Outbox {
  #backlog: Int32Array[] = [];
  #backlogWords = 0;

  constructor(
    private readonly ring: Ring,
    private readonly words: Int32Array,
    private readonly isHeld: () => boolean,
    /** Hears when a backlog begins and ends. */
    private readonly setPaused: (paused: boolean) => void,
  ) {}

  get overwhelmed(): boolean {
    return this.#backlogWords > MAX_BACKLOG_WORDS;
  }

  post(start: number, length: number): void {
    const packet = this.words.subarray(start, start + length);
    if (this.#backlog.length === 0) {
      if (this.#write(packet)) return;
      this.setPaused(true);
      setTimeout(() => this.#retry(), RETRY_MILLISECONDS);
    }
    this.#backlog.push(packet.slice());
    this.#backlogWords += length;
  }

  #write(packet: Int32Array): boolean {
    const at = this.isHeld() ? -1 : this.ring.reserve(packet.length);
    if (at < 0) return false;
    this.words.set(packet, at);
    this.ring.commit(packet.length);
    return true;
  }

  #retry(): void {
    const backlog = this.#backlog;
    let sent = 0;
    while (sent < backlog.length && this.#write(backlog[sent])) this.#backlogWords -= backlog[sent++].length;
    if (sent > 0) this.#backlog = backlog.slice(sent);
    if (this.#backlog.length > 0) setTimeout(() => this.#retry(), RETRY_MILLISECONDS);
    else this.setPaused(false);
  }
}
