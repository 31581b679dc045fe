import { setImmediate as nextTurn } from 'node:timers/promises';
import { LIMITS, beyond } from '../../limits.js';
import type { World } from '../../memory/world.js';
import type { Background, FileRunner } from '../background/tasks.js';
import type { Batch } from '../control/bundles.js';
import { Controller, type Host } from '../control/controller.js';
import { takeReply } from '../control/replies.js';
import type { SlowCommand } from '../control/stages.js';
import type { Log } from '../log.js';
import type { Options } from '../options.js';
import { dump } from '../osc/dump.js';
import { NO_CLIENT } from '../protocol/words.js';
import { startDisk } from '../threads.js';
import type { Client, Receiver, Transport } from '../transport/client.js';
import { startCollector } from './collector.js';
import { followDesktop } from './desktop.js';
import { Outbox } from './outbox.js';

/** From 1900, where time tags start, to 1970. */
export const NTP_OFFSET_SECONDS = 2_208_988_800;
/** After so many replies the sockets get a turn. */
const REPLIES_PER_TURN = 256;

/** Passes packets from clients to the audio thread, and its replies back. Control thread. */
export class Switchboard implements Host, Receiver {
  readonly control: Controller;
  /** The zero of the audio thread's time, in seconds since 1970. */
  readonly epoch = Math.floor(Date.now() / 1000);
  xruns: Host['xruns'];
  readonly #outbox: Outbox;
  #dropping = false;
  #desktop: Promise<void> | undefined;
  #collector: Promise<void> | undefined;

  constructor(
    world: World,
    options: Options,
    log: Log,
    background: Background,
    transports: readonly Transport[],
    readonly quit: () => void,
  ) {
    this.control = new Controller(world, options, log, background, this);
    const { commands, rings } = this.control.layout;
    // Touched now, so that the audio thread does not wait for fresh pages later.
    world.heap.u8.fill(0, rings.start, rings.start + rings.bytes);
    const isHeld = () => this.control.postponed.holdsCommands;
    this.#outbox = new Outbox(commands, world.heap.i32, isHeld, (paused) => {
      for (const transport of transports) transport.setPaused(paused);
    });
  }

  receive(client: Client, packet: Buffer): void {
    const { dumpMode, log, clients } = this.control;
    clients.greet(client);
    if (dumpMode !== 0) for (const text of dump(packet, dumpMode)) log.print(text);
    if (this.#outbox.overwhelmed && !this.#dropping)
      this.warn(
        `Commands come faster than they can run, so some are dropped: ${beyond(LIMITS.backlogBytes)}`,
      );
    this.#dropping = this.#outbox.overwhelmed;
    if (!this.#dropping) this.#post(client, this.#batchesOf(client, packet));
  }

  disconnect(client: Client): void {
    this.control.clients.disconnect(client);
    this.control.newcomers.remove(client);
  }

  warn(line: string): void {
    this.control.log.warn(line);
  }

  /** One packet holds the installs and the completion message, so that no block falls between them. */
  install({ client, installs, completion }: SlowCommand): Promise<void> {
    const { packer, clients } = this.control;
    const [now, ...later] = completion ? this.#batchesOf(client, completion, -Infinity) : [];
    return new Promise((installed) => {
      packer.begin(clients.numberOf(client), -Infinity);
      for (const install of installs) packer.addCommand(install);
      if (now) packer.addMessages(client, now.bytes, now.spans);
      packer.addTurn(() => installed());
      this.#outbox.post(packer.start, packer.length);
      this.#post(client, later);
    });
  }

  /** Settles once the audio thread has taken every packet so far. */
  caughtUp(): Promise<void> {
    const { packer } = this.control;
    return new Promise((reached) => {
      packer.begin(NO_CLIENT, -Infinity);
      packer.addTurn(() => reached());
      this.#outbox.post(packer.start, packer.length);
    });
  }

  startDisk(): FileRunner {
    return startDisk(this.control);
  }

  followDesktop(): Promise<void> {
    return (this.#desktop ??= followDesktop(this.control.world, (line) => this.warn(line)));
  }

  startCollector(): Promise<void> {
    return (this.#collector ??= startCollector(this.control.world, (line) => this.warn(line)));
  }

  /** Never returns. */
  async relayReplies(): Promise<void> {
    const { repliesReady } = this.control.layout;
    for (;;) {
      const ticket = repliesReady.ticket();
      let taken = 0;
      while (taken < REPLIES_PER_TURN && takeReply(this.control)) taken++;
      await (taken === 0 ? repliesReady.waitAsync(ticket) : nextTurn());
    }
  }

  #batchesOf(client: Client, packet: Buffer, time?: number): Batch[] {
    return this.control.batchesOf(client, packet, 0, packet.length, this.epoch + NTP_OFFSET_SECONDS, time);
  }

  #post(client: Client, batches: readonly Batch[]): void {
    const { packer, clients } = this.control;
    for (const { bytes, time, spans } of batches) {
      if (spans.length === 0) continue;
      packer.begin(clients.numberOf(client), time);
      packer.addMessages(client, bytes, spans);
      this.#outbox.post(packer.start, packer.length);
    }
  }
}
