import { readFileSync } from 'node:fs';
import t from 'tap';
import { type Command, bundle, message } from '../support/score.js';
import { startServer } from '../support/server.js';
import { skipIf } from '../support/tools.js';
import { serveInProcess } from './in-process.js';

const BURST = 10_000;
const ids = Array.from({ length: BURST }, (_, i) => i + 1);
const groups = ids.map((id): Command => ['/g_new', id, 1, 0]);

await t.test('a block takes its share of a burst, and all of a bundle', async (t) => {
  const { engine, play, receive } = await serveInProcess('-n', '16384');
  const made = () => engine.core.tree.groupCount - 1;
  for (const command of groups) receive(message(...command));
  play(1);
  const share = made();
  t.ok(share > 0 && share < BURST / 10, `${share} commands`);
  play(Math.ceil(BURST / share));
  t.equal(made(), BURST);

  receive(message('/g_freeAll', 0));
  play(1);
  receive(bundle('now', ...groups));
  play(1);
  t.equal(made(), BURST);
});

await t.test('a burst is neither lost nor reordered', async (t) => {
  const server = await startServer(t, { flags: ['-n', 16384] });
  const tcp = await server.tcp();
  async function takeTree() {
    const [, , , , ...pairs] = await tcp.ask('/g_queryTree.reply', '/g_queryTree', 0, 0);
    await tcp.run(['/g_freeAll', 0]);
    return pairs.filter((_, i) => i % 2 === 0).join();
  }

  await tcp.run(...groups);
  t.equal(await takeTree(), ids.join(), 'by TCP');

  await t.test('by UDP', skipIf(process.platform !== 'linux' && 'not Linux'), async (t) => {
    const udp = await server.udp();
    // Linux grants twice its limit, and charges under a kilobyte for a small datagram.
    const room = Math.floor((2 * Number(readFileSync('/proc/sys/net/core/rmem_max', 'utf8'))) / 1024);
    for (let sent = 0; sent < BURST; sent += room) {
      // The server reads nothing meanwhile, so its socket must hold them all.
      server.child.kill('SIGSTOP');
      for (const command of groups.slice(sent, sent + room)) udp.send(...command);
      await new Promise(setImmediate);
      server.child.kill('SIGCONT');
      await udp.run();
    }
    t.equal(await takeTree(), ids.join());
  });
});
