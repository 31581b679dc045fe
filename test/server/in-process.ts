// A live server's control code and engine on the calling thread, which decides when each block runs.
import { runTasksHere } from '../../src/server/background/tasks.js';
import { NOBODY } from '../../src/server/control/clients.js';
import { takeReply } from '../../src/server/control/replies.js';
import { createWorld } from '../../src/server/create-world.js';
import { Engine } from '../../src/server/engine/engine.js';
import { Switchboard } from '../../src/server/live/switchboard.js';
import { Log } from '../../src/server/log.js';
import { parseOptions } from '../../src/server/options.js';

export async function serveInProcess(...flags: string[]) {
  const options = parseOptions(['-u', '0', '-T', '1', ...flags]);
  const world = createWorld(options, 48000);
  const switchboard = new Switchboard(
    world,
    options,
    new Log(0, () => {}),
    runTasksHere(world),
    [],
    () => {},
  );
  const { control } = switchboard;
  control.code.sendRuntime(await control.background('compileRuntime'));
  const engine = new Engine(world, control.layout, control.code.ports[0], { seed: 1, notifies: true });
  const output = new Float32Array(64);
  const counts = { replies: 0, blocks: 0 };
  const client = { ...NOBODY, key: 'test', send: () => counts.replies++ };

  function play(blocks: number): void {
    for (let block = 0; block < blocks; block++) {
      engine.takeCommands();
      engine.compute();
      engine.readOutput(0, output, 0, 1);
      engine.advance();
      engine.core.replies.announce();
    }
    counts.blocks += blocks;
  }

  function takeReplies(): void {
    while (takeReply(control));
  }

  const receive = (packet: Buffer) => switchboard.receive(client, packet);
  return { switchboard, engine, counts, play, takeReplies, receive };
}
