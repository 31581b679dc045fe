/** Renders scores as -N does, but keeps the times of blocks in place of their sound. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { createWorld } from '../../create-world.js';
import { Log } from '../../log.js';
import { Clock, preferHugePages } from '../../native.js';
import { Player } from '../../offline/player.js';
import { ScoreFile } from '../../offline/score-file.js';
import { parseOptions } from '../../options.js';
import { helperPool, startHelpers } from '../../threads.js';
import { UserError } from '../../user-error.js';
import { ProfileTaker } from './profile-taker.js';
import type { Outcome, Trial } from './trial.js';

const MOST_LINES = 3;
const HELPER_PATIENCE_MILLISECONDS = 60_000;
/** The event loop turns this often, between blocks. */
const BLOCKS_PER_TURN = 4096;
const CALM = { milliseconds: 5, load: 0.2, mostWaits: 200 };

/** V8 optimises on threads of its own, which would take cores from ours for milliseconds at a time. */
async function calm(): Promise<void> {
  for (let waits = 0; waits < CALM.mostWaits; waits++) {
    const before = process.cpuUsage();
    await sleep(CALM.milliseconds);
    const { user, system } = process.cpuUsage(before);
    if (user + system < 1000 * CALM.load * CALM.milliseconds) return;
  }
}

function open(path: string): ScoreFile {
  const score = new ScoreFile(path);
  score.next();
  return score;
}

/** One playing of a score. */
class Take {
  readonly microseconds: Float32Array;
  readonly taker: ProfileTaker | undefined;
  mostSynths = 0;
  /** The block in which a synth first ended. */
  firstEnd = -1;
  readonly #first: number;
  readonly #output: Float32Array;
  readonly #clock = new Clock();
  #block = 0;
  #synths = 0;

  constructor(
    private readonly player: Player,
    { warmUp, seconds, profiles }: Trial,
  ) {
    const { core } = player.engine;
    const { sampleRate, blockSize } = core.config;
    const blocksIn = (time: number) => Math.floor((time * sampleRate) / blockSize);
    this.#first = blocksIn(warmUp);
    this.#output = new Float32Array(blockSize);
    this.microseconds = new Float32Array(Math.max(1, blocksIn(seconds)));
    this.taker = profiles
      ? new ProfileTaker(player.control, core, this.#first, this.microseconds.length)
      : undefined;
  }

  /** Plays blocks until something must be awaited. A block in which that happens is timed from its new start. */
  playTo(last: number): Promise<void> | undefined {
    while (this.#block < Math.min(last, this.#first + this.microseconds.length)) {
      const waiting = this.#playBlock();
      if (waiting) return waiting;
      if (++this.#block % BLOCKS_PER_TURN === 0) return nextTurn();
    }
  }

  #playBlock(): Promise<void> | undefined {
    const { player, taker } = this;
    const { engine } = player;
    const { config, tree } = engine.core;
    const block = this.#block;
    const clock = this.#clock;
    player.readAhead();
    taker?.beginBlock(block);
    clock.read();
    const start = clock.seconds[0];
    const waiting = player.performDue();
    if (waiting) return waiting;
    engine.compute();
    for (let bus = 0; bus < config.outputs; bus++) engine.readOutput(bus, this.#output, 0, 1);
    engine.advance();
    clock.read();
    // The warm-up's times fall on the first place, so that no new code runs when the measuring starts.
    this.microseconds[Math.max(0, block - this.#first)] = 1e6 * (clock.seconds[0] - start);
    taker?.endBlock(block);
    player.takeReplies();
    if (tree.synthCount < this.#synths && this.firstEnd < 0) this.firstEnd = block;
    this.#synths = tree.synthCount;
    this.mostSynths = Math.max(this.mostSynths, this.#synths);
  }
}

export class TimedPlayer {
  private constructor(
    private readonly player: Player,
    private readonly printed: string[],
  ) {}

  static async start({ score, flags, sampleRate }: Trial): Promise<TimedPlayer> {
    const options = parseOptions([...flags, '-N', score, '_', '', `${sampleRate}`, '', '']);
    const world = createWorld(options, sampleRate);
    preferHugePages(world.heap, world.map.pool);
    const helpers = helperPool(options.threads);
    const printed: string[] = [];
    const log = new Log(-1, (line) => printed.length < MOST_LINES && printed.push(line));
    const player = new Player(world, options, log, open(score));
    startHelpers(player.control, 0, helpers);
    await player.start();
    const deadline = performance.now() + HELPER_PATIENCE_MILLISECONDS;
    while (player.engine.core.scheduler.sleepingHelpers < options.threads - 1) {
      if (performance.now() > deadline)
        throw new UserError(`${options.threads} threads could not be started`);
      await sleep(2);
    }
    return new TimedPlayer(player, printed);
  }

  /** What an earlier score has left stays. */
  async play(trial: Trial): Promise<Outcome> {
    const { player } = this;
    player.startOver(open(trial.score));
    const take = new Take(player, trial);
    // The first block loads the defs and starts the voices, which leaves V8 something to do.
    for (const last of [1, Infinity]) {
      for (let waiting = take.playTo(last); waiting; waiting = take.playTo(last)) await waiting;
      await calm();
    }
    await player.control.disk.closeAll();
    const { blockSize, sampleRate } = player.engine.core.config;
    return {
      microseconds: take.microseconds,
      mostSynths: take.mostSynths,
      firstEnd: take.firstEnd < 0 ? Infinity : (take.firstEnd * blockSize) / sampleRate,
      printed: this.printed.splice(0),
      profile: take.taker?.profile(),
    };
  }
}
