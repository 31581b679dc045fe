/** The entry point of a trial's process. It renders as -N does, but keeps the times of blocks in place of their sound. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { createWorld } from '../../create-world.js';
import { Log } from '../../log.js';
import { Clock, exitWithin, preferHugePages } from '../../native.js';
import { Player } from '../../offline/player.js';
import { ScoreFile } from '../../offline/score-file.js';
import { parseOptions } from '../../options.js';
import { helperPool, startHelpers } from '../../threads.js';
import { UserError, messageOf } from '../../user-error.js';
import { ProfileTaker } from './profile-taker.js';
import type { Answer, Outcome, Trial } from './trial.js';

const MOST_LINES = 3;
const HELPER_PATIENCE_MILLISECONDS = 60_000;
/** The event loop turns this often, between blocks. */
const BLOCKS_PER_TURN = 4096;

async function startPlayer({ score: path, flags, sampleRate }: Trial, log: Log): Promise<Player> {
  const options = parseOptions([...flags, '-N', path, '_', '', `${sampleRate}`, '', '']);
  const world = createWorld(options, sampleRate);
  preferHugePages(world.heap, world.map.pool);
  const helpers = helperPool(options.threads);
  const score = new ScoreFile(path);
  score.next();
  const player = new Player(world, options, log, score);
  startHelpers(player.control, 0, helpers);
  await player.start();
  const deadline = performance.now() + HELPER_PATIENCE_MILLISECONDS;
  while (player.engine.core.scheduler.sleepingHelpers < options.threads - 1) {
    if (performance.now() > deadline) throw new UserError(`${options.threads} threads could not be started`);
    await sleep(2);
  }
  return player;
}

async function play(trial: Trial): Promise<Outcome> {
  const printed: string[] = [];
  const player = await startPlayer(
    trial,
    new Log(-1, (line) => printed.length < MOST_LINES && printed.push(line)),
  );
  const { engine } = player;
  const { config, tree } = engine.core;
  const blocksIn = (seconds: number) => (seconds * config.sampleRate) / config.blockSize;
  const first = Math.floor(blocksIn(trial.warmUp));
  const microseconds = new Float32Array(Math.max(1, Math.floor(blocksIn(trial.seconds))));
  const taker = trial.profiles
    ? new ProfileTaker(player.control, engine.core, first, microseconds.length)
    : undefined;
  const output = new Float32Array(config.blockSize);
  const clock = new Clock();
  let [block, synths, mostSynths, firstEnd] = [0, 0, 0, Infinity];

  /** Plays blocks until something must be awaited. A block in which that happens is timed from its new start. */
  function playOn(): Promise<void> | undefined {
    while (block < first + microseconds.length) {
      player.readAhead();
      taker?.beginBlock(block);
      clock.read();
      const start = clock.seconds[0];
      const waiting = player.performDue();
      if (waiting) return waiting;
      engine.compute();
      for (let bus = 0; bus < config.outputs; bus++) engine.readOutput(bus, output, 0, 1);
      engine.advance();
      clock.read();
      if (block >= first) microseconds[block - first] = 1e6 * (clock.seconds[0] - start);
      taker?.endBlock(block);
      player.takeReplies();
      if (tree.synthCount < synths) firstEnd = Math.min(firstEnd, block / blocksIn(1));
      synths = tree.synthCount;
      mostSynths = Math.max(mostSynths, synths);
      if (++block % BLOCKS_PER_TURN === 0) return nextTurn();
    }
  }
  for (let waiting = playOn(); waiting; waiting = playOn()) await waiting;
  await player.control.disk.closeAll();
  return { microseconds, mostSynths, firstEnd, printed, profile: taker?.profile() };
}

process.once('disconnect', () => (exitWithin(1, 1), process.exit(1)));
process.once('message', (trial: Trial) => {
  const answer = (message: Answer) => process.send?.(message);
  play(trial).then(answer, (error: unknown) => answer({ failure: messageOf(error) }));
});
