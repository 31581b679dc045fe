// MouseX, MouseY, MouseButton and KeyState, on an X display of the test's own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import t, { type Test } from 'tap';
import { dependent, needsJack, startJack, until } from '../support/jack.js';
import { SCSYNTH } from '../support/render.js';
import { message } from '../support/score.js';
import { type Client, startServer } from '../support/server.js';
import { kr, synthDef } from '../support/synthdef.js';

t.setTimeout(300_000);

const KEY_A = 38;
const KEY_RIGHT = 114;
const def = synthDef('desktop', () => {
  const axes = ['MouseX', 'MouseY'].flatMap((name) => [kr(name, -1, 1, 0, 0), kr(name, 20, 2000, 1, 0)]);
  const keys = [KEY_A, KEY_RIGHT, KEY_A + 256].map((code) => kr('KeyState', code, 0, 1, 0));
  // With so long a lag, this keeps the place of the pointer at the synth's start.
  kr('Out', 0, axes, kr('MouseButton', 0, 1, 0), keys, kr('MouseX', 0, 1, 0, 1e9));
});

const play = (client: Client) => client.run(['/d_recv', def, message('/s_new', 'desktop', 1, 0, 0)]);

async function reading(client: Client): Promise<string> {
  const values = (await client.ask('/c_setn', '/c_getn', 0, 9)).slice(3);
  return values.map((value) => Number(Number(value).toPrecision(5))).join(' ');
}

async function startDisplay(t: Test) {
  const args = '-displayfd 1 -nolisten tcp -noreset -screen 0 800x600x24'.split(' ');
  const server = spawn(...dependent('Xvfb', ...args), { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(server, 'exit');
  const stop = () => (server.kill(), ended);
  t.teardown(stop);
  const [number] = await once(server.stdout, 'data');
  return { DISPLAY: `:${Number(number)}`, stop };
}

await t.test('with no display they rest at minval', async (t) => {
  const server = await startServer(t, { env: { ...process.env, DISPLAY: undefined } });
  const client = await server.tcp();
  await play(client);
  await server.printed(/KeyState will not move/);
  t.equal(await reading(client), '-1 20 -1 20 0 0 0 0 0');
});

await t.test(
  'they follow X as in scsynth, and outlive it',
  needsJack('Xvfb', 'xdotool', 'scsynth'),
  async (t) => {
    const [{ DISPLAY, stop }, jack] = await Promise.all([startDisplay(t), startJack(t, { period: 1024 })]);
    const env = { ...jack.env, DISPLAY };
    const act = (actions: string) => execFileSync('xdotool', actions.split(' '), { env });
    act('mousemove 200 150');
    const [ours, theirs] = await Promise.all([
      startServer(t, { env }),
      startServer(t, { env, server: SCSYNTH }),
    ]);
    t.notMatch(
      readFileSync(`/proc/${ours.child.pid}/maps`, 'utf8'),
      /libX11/,
      'X is left alone until a def needs it',
    );
    const clients = await Promise.all([ours.tcp(), theirs.udp()]);
    await Promise.all(clients.map(play));

    const reach = (client: Client, expected: string) =>
      until(expected, async () => (await reading(client)) === expected);
    for (const [actions, expected] of [
      ['mousemove 200 150', '-0.5 63.246 0.5 632.46 0 0 0 0 0.25'],
      ['mousemove 400 0 mousedown 1 keydown a', '0 200 1 2000 1 1 0 1 0.25'],
      ['mousemove 799 599 mouseup 1 mousedown 3 keyup a', '0.9975 1988.5 -0.99667 20.154 0 0 0 0 0.25'],
      ['mousemove 0 300 mousedown 1 keydown Right', '-1 20 0 200 1 0 1 0 0.25'],
    ]) {
      act(actions);
      await t.resolves(Promise.all(clients.map((client) => reach(client, expected))), actions);
    }

    await stop();
    await ours.printed(/display was lost/);
    await t.resolves(
      reach(clients[0], '-1 20 0 200 0 0 0 0 0.25'),
      'the pointer stays, and nothing is pressed',
    );
    t.not(await theirs.exited, 0, 'scsynth ends with the display');
    clients[0].send('/quit');
    t.equal(await ours.exited, 0);
  },
);
