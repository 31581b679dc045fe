/**
 * Plays piece.js on the server, over UDP. With no audio device, renders it to a WAV file.
 * Arguments go to the live server: npm run demo -- -T 4
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Bundle, Server, encode } from 'node-osc';
import { SECONDS, events, loadInstruments } from './piece.js';

const KILONOVA = fileURLToPath(new URL('../../bin/kilonova.js', import.meta.url));
const HOST = '127.0.0.1';
/** Each bundle is sent this many seconds early, and its time tag places it exactly. */
const LATENCY = 0.3;
/** node-osc counts time from 1970, and a score from OSC's own zero in 1900. */
const SCORE_ZERO = -2208988800;

function kilonova(args, stdout) {
  const flags = ['-i', '0', '-o', '2', '-D', '0', ...args];
  const server = spawn(process.execPath, [KILONOVA, ...flags], { stdio: ['ignore', stdout, 'inherit'] });
  process.on('exit', () => server.kill());
  server.on('exit', (status) => status === 0 || process.exit(1));
  return server;
}

/** Resolves to the server's UDP port once it is ready, or to nothing if it has found no audio device. */
function boot(server) {
  return new Promise((ready) => {
    let port;
    let silent = false;
    createInterface({ input: server.stdout }).on('line', (line) => {
      console.log(line);
      silent ||= line.startsWith('Audio driver: null');
      port ??= /listens on UDP \S*?(\d+),/.exec(line)?.[1];
      if (line.startsWith('SuperCollider 3 server ready')) ready(silent ? undefined : Number(port));
    });
  });
}

async function perform(port) {
  const osc = new Server(0, HOST);
  osc.on('/fail', () => process.exit(1));
  await once(osc, 'listening');
  await Promise.all([once(osc, '/done'), osc.send(loadInstruments, port, HOST)]);

  console.log(`Playing bells and chords in a parallel group, for ${SECONDS} seconds.`);
  const start = Date.now() / 1000 + LATENCY;
  const until = (seconds) => sleep(Math.max(0, (start + seconds) * 1000 - Date.now()));
  for (const { seconds, message } of events) {
    await until(seconds - LATENCY);
    await osc.send(new Bundle(start + seconds, message), port, HOST);
  }
  await until(SECONDS);
  await osc.close();
}

/** Returns whether there was a device to play on. */
async function play(flags) {
  const server = kilonova(['-u', '0', ...flags], 'pipe');
  const closed = once(server, 'close');
  const port = await boot(server);
  if (port) await perform(port);
  server.kill();
  await closed;
  return Boolean(port);
}

async function render(path) {
  const all = [{ seconds: 0, message: loadInstruments }, ...events];
  const packets = all.flatMap(({ seconds, message }) => {
    const bundle = encode(new Bundle(SCORE_ZERO + seconds, message));
    const size = Buffer.alloc(4);
    size.writeInt32BE(bundle.length);
    return [size, bundle];
  });
  const folder = mkdtempSync(join(tmpdir(), 'kilonova-demo-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const score = join(folder, 'score.osc');
  writeFileSync(score, Buffer.concat(packets));
  await once(kilonova(['-N', score, '_', path, '48000', 'WAV', 'int16'], 'inherit'), 'close');
  console.log(`The piece is in ${path}`);
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

if (!(await play(process.argv.slice(2)))) {
  console.log('There is no audio device, so the piece goes to a file.');
  await render(resolve('kilonova-demo.wav'));
}
