// sclang reads scope buffers only to draw them, so this reads the segment in its place, from scsynth as from us.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { needsJack, startJack, until } from '../support/jack.js';
import { KILONOVA, SCSYNTH, errorDb } from '../support/render.js';
import { startServer } from '../support/server.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { needsAddon } from '../support/tools.js';

/** The staged picture of a scope buffer, if there is one. Pointers count from their own address. */
function picture(port: number, number: number) {
  const name = `SuperColliderServer_${port}`;
  const segment = readFileSync(`/dev/shm/${name}`);
  const follow = (at: number) => at + Number(segment.readBigInt64LE(at));
  const directory = segment.indexOf(name) - 72;
  const buffer = follow(follow(directory + 48) + 8 * number);
  const [inUse, maxFrames, channelCount] = [0, 4, 8].map((at) => segment.readInt32LE(buffer + at));
  const pages = [24, 28, 32].map((at) => segment.readInt32LE(buffer + at));
  const page = buffer + 40 + 16 * pages[0];
  const frames = segment.readInt32LE(page + 8);
  if (!inUse || !segment[page + 12] || frames === 0) return;
  const channels = Array.from({ length: channelCount }, (_, channel) =>
    Array.from({ length: frames }, (_, i) =>
      segment.readFloatLE(follow(page) + 4 * (channel * maxFrames + i)),
    ),
  );
  return { count: segment.readInt32LE(directory + 56), maxFrames, frames, pages: pages.toSorted(), channels };
}

/** Each picture holds whole cycles, so all are alike. */
const defs = [
  synthDef('audio', () => {
    const { number, maxFrames } = controls({ number: 0, maxFrames: 300 });
    ar('ScopeOut2', number, maxFrames, 100, ar('SinOsc', 480, 0), ar('SinOsc', 960, 1));
  }),
  synthDef('short', () => ar('ScopeOut2', 5, 256, 10, ar('SinOsc', 750, 0))),
  synthDef('long', () => ar('ScopeOut2', 6, 128, 4096, ar('SinOsc', 375, 0))),
  synthDef('control', () => kr('ScopeOut2', 127, 16, 10, kr('SinOsc', 75, 0))),
];

async function scopeServer(t, options) {
  const server = await startServer(t, options);
  const client = await server.udp();
  await client.run(...defs.map((def) => ['/d_recv', def] as ['/d_recv', Buffer]));
  const look = async (number: number) => {
    await until('a picture', () => picture(server.udpPort, number));
    await client.run(['/n_run', 0, 0]);
    const still = picture(server.udpPort, number);
    await client.run(['/n_run', 0, 1]);
    return still;
  };
  return { ...server, client, look };
}

t.setTimeout(300_000);
const options = needsAddon('sclang-memory');

t.test(
  "ScopeOut2's pictures are scsynth's",
  { skip: options.skip || needsJack('scsynth').skip },
  async (t) => {
    const { env } = await startJack(t);
    const pictures = async (server) => {
      const { client, look } = await scopeServer(t, { env, server });
      await client.run(
        ['/s_new', 'audio', -1, 0, 0],
        ['/s_new', 'short', -1, 0, 0],
        ['/s_new', 'long', -1, 0, 0],
        ['/s_new', 'control', -1, 0, 0],
      );
      const seen = [await look(0), await look(5), await look(6), await look(127)];
      await client.ask('/done', '/quit');
      return seen;
    };
    const [expected, actual] = [await pictures(SCSYNTH), await pictures(KILONOVA)];
    expected.forEach((want, i) => {
      t.strictSame({ ...actual[i], channels: [] }, { ...want, channels: [] });
      t.ok(errorDb(want?.channels.flat() ?? [1], actual[i]?.channels.flat() ?? []) < -80);
    });
  },
);

t.test('a scope buffer passes to the latest unit, and bad sizes are refused', options, async (t) => {
  const { client, look, printed } = await scopeServer(t, {});
  const start = (id, number, maxFrames) =>
    client.run(['/s_new', 'audio', id, 0, 0, 'number', number, 'maxFrames', maxFrames]);
  await start(1, 3, 50);
  t.match(await look(3), { maxFrames: 50, frames: 50 });
  // More than there would be room for, if room were not used again.
  for (let id = 2; id < 12; id++) await start(id, 3, 65536);
  t.match(await look(3), { maxFrames: 65536, frames: 100 });

  for (const [number, maxFrames] of [
    [128, 300],
    [-1, 300],
    [4, 0],
    [4, -5],
    [4, 999999],
  ]) {
    await start(-1, number, maxFrames);
    await printed(
      new RegExp(`ScopeOut2: there is no scope buffer ${number} with room for ${maxFrames} frames`),
    );
  }
  t.match(await look(3), { maxFrames: 65536, frames: 100 });
});
