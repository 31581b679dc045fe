// The live server with all its threads' parts on this one, and no sockets or clock: blocks run when a test says so.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { runTasksHere } from '../../src/server/background/tasks.js';
import { takeReply } from '../../src/server/control/replies.js';
import { createWorld } from '../../src/server/create-world.js';
import { Engine } from '../../src/server/engine/engine.js';
import { NTP_OFFSET_SECONDS, Switchboard } from '../../src/server/live/switchboard.js';
import { Log } from '../../src/server/log.js';
import { parseOptions } from '../../src/server/options.js';
import { TICKS_PER_SECOND } from '../../src/server/protocol/words.js';
import { type Command, message } from './score.js';
import { type Reply, decodeReply } from './server.js';

const PATIENCE_BLOCKS = 100_000;

export async function steppedServer(...flags: (string | number)[]) {
  const options = parseOptions(['-u', 0, '-T', 1, '-D', 0, ...flags].map(String));
  const world = createWorld(options, 48000);
  const background = runTasksHere(world);
  const printed: string[] = [];
  const log = new Log(0, (line) => printed.push(line));
  let backlog = false;
  const transport = {
    description: '',
    port: 0,
    setPaused: (on) => void (backlog = on),
    close: async () => {},
  };
  const board = new Switchboard(world, options, log, background, [transport], () => {});
  board.startDisk = () => background;
  const { control } = board;
  control.code.sendRuntime(await background('compileRuntime'));
  const engine = new Engine(world, control.layout, control.code.ports[0], { seed: 1, notifies: true });

  const replies: Reply[] = [];
  const client = { key: 'test', maxReply: Infinity, send: (bytes) => void replies.push(decodeReply(bytes)) };
  const send = (...commands: (Command | Buffer)[]) => {
    for (const it of commands) board.receive(client, Array.isArray(it) ? message(...it) : it);
  };
  /** Each is called after every block, while its buses still hold. */
  const listeners: (() => void)[] = [];

  /** The audio thread's part of a block. */
  function block(): void {
    engine.takeCommands();
    engine.compute();
    for (const listener of listeners) listener();
    engine.advance();
    engine.core.replies.announce();
  }

  /** Sends commands, runs blocks until all that is not timed for later has ended, and takes the replies. */
  async function run(...commands: (Command | Buffer)[]): Promise<Reply[]> {
    send(...commands);
    for (let blocks = 0; blocks < PATIENCE_BLOCKS; blocks++) {
      block();
      while (takeReply(control));
      const taken = !backlog && control.layout.commands.peek() < 0;
      if (taken && control.stages.pending === 0) return replies.splice(0);
      await (backlog ? delay(1) : nextTurn());
    }
    throw new Error(`${control.stages.pending} slow commands never end`);
  }

  /** The time of a bundle that is due so long after the coming block's start. */
  const inSeconds = (delay: number) =>
    board.epoch + NTP_OFFSET_SECONDS + engine.core.timeline.ticks[0] / TICKS_PER_SECOND + delay;

  return { world, control, engine, printed, replies, listeners, send, block, run, inSeconds };
}

export type SteppedServer = Awaited<ReturnType<typeof steppedServer>>;
