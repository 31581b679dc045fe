/** Boots a server in this process and rings a bell. Arguments go to the server: node examples/boot.js -T 2 */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { boot } from 'kilonova';
import { Server as OscSocket } from 'node-osc';

const HOST = '127.0.0.1';

const server = await boot({ inputs: 0, outputs: 2, flags: process.argv.slice(2) });
const osc = new OscSocket(0, HOST);
await once(osc, 'listening');

/** Sends a message, and waits for a reply with this address. */
async function ask(address, ...message) {
  const [[reply]] = await Promise.all([once(osc, address), osc.send(message, server.udpPort, HOST)]);
  return reply;
}

try {
  await ask('/done', '/notify', 1);
  await ask('/done', '/d_recv', readFileSync(new URL('demo/instruments.scsyndef', import.meta.url)));
  const [, node] = await ask('/n_end', '/s_new', 'bell', 1000, 0, 0, 'freq', 660, 'decay', 1);
  console.log(`Node ${node} has rung out at ${server.sampleRate} Hz`);
} finally {
  await osc.close();
  await server.quit();
}
