import { type Batch, unbundle } from '../control/bundles.js';
import { NOBODY } from '../control/clients.js';
import type { Controller } from '../control/controller.js';
import { Command } from '../protocol/commands.js';
import { Message, NO_CLIENT, Packet } from '../protocol/words.js';
import { UserError } from '../user-error.js';
import type { DormantDefs } from './dormant-defs.js';
import type { ScoreFile } from './score-file.js';

const MOST_BUNDLES = 512;
const MOST_WORDS = 2 ** 14;

/**
 * Packs a score's coming bundles many at a time. Between two blocks, which push its code and tables out of the
 * caches, decoding a note takes several times as long. Only bundles that are sound, have one time and hold no slow
 * command are taken, since nothing can tell when those were read.
 */
export class ReadAhead {
  readonly #control: Controller;
  readonly #times = new Float64Array(MOST_BUNDLES);
  /** Where each bundle's packets start among the heap's words, one for each message; and where the last ends. */
  readonly #starts = new Int32Array(MOST_BUNDLES + 1);
  #first = 0;
  #count = 0;

  constructor(
    control: Controller,
    private readonly score: ScoreFile,
    private readonly dormant: DormantDefs,
  ) {
    this.#control = control;
    // Offline, nothing else uses the command ring.
    this.#starts[0] = control.layout.commands.reserve(MOST_WORDS);
  }

  get isEmpty(): boolean {
    return this.#first === this.#count;
  }

  /** These three tell of the first bundle. */
  get time(): number {
    return this.#times[this.#first];
  }

  get start(): number {
    return this.#starts[this.#first];
  }

  get end(): number {
    return this.#starts[this.#first + 1];
  }

  drop(): void {
    this.#first++;
  }

  /** When empty: takes what it can from the score's present bundle on. The score stays at the first not taken. */
  fill(): void {
    const { score } = this;
    for (this.#first = this.#count = 0; this.#count < MOST_BUNDLES; this.#count++) {
      this.#times[this.#count] = score.time;
      const batch = this.#onlyBatch();
      if (!batch || !this.#pack(batch) || !score.nextIfReady()) return;
    }
  }

  #onlyBatch(): Batch | undefined {
    const { bytes, start, end, time } = this.score;
    if (end - start > MOST_WORDS) return undefined;
    try {
      const batches = unbundle(bytes, start, end, 0, time);
      return batches.length === 1 ? batches[0] : undefined;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  #pack({ bytes, spans }: Batch): boolean {
    const { packer, world } = this.#control;
    const { i32 } = world.heap;
    const message = packer.start + Packet.messages;
    let to = this.#starts[this.#count];
    for (let span = 0; span < spans.length; span += 2) {
      packer.begin(NO_CLIENT, -Infinity);
      packer.addMessages(NOBODY, bytes, spans, span, span + 2);
      if (i32[message + Message.command] === Command.ticket) {
        packer.take(i32[message + Message.arguments + 1]);
        return false;
      }
      if (to + packer.length > this.#starts[0] + MOST_WORDS || this.dormant.mayWake()) return false;
      for (let from = packer.start, end = from + packer.length; from < end; from++) i32[to++] = i32[from];
    }
    this.#starts[this.#count + 1] = to;
    return true;
  }
}
