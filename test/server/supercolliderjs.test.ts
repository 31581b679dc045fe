// The npm package supercolliderjs, told nothing but the server's path.
import { createRequire } from 'node:module';
import { mock } from 'node:test';
import t from 'tap';
import { until } from '../support/jack.js';
import { KILONOVA } from '../support/render.js';
import { freePort } from '../support/server.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';

const { server: sc, msg } = createRequire(import.meta.url)('supercolliderjs');
const PATIENCE_MILLISECONDS = 60_000;

const tone = synthDef('tone', () => {
  const { amp, bus } = controls({ amp: 0, bus: 0 });
  ar('Out', 0, ar('SinOsc', 480, 0).mul(amp));
  kr('Out', bus, kr('A2K', ar('RunningMax', ar('In', 0), 0)));
});

t.setTimeout(300_000);

await t.test('it boots the server and plays a synth', async (t) => {
  const server = new sc.server({
    scsynth: KILONOVA.at(-1),
    serverPort: `${await freePort()}`,
    commandLineOptions: ['--driver', 'null', '-D', '0'],
    echo: false,
    debug: false,
  });
  const errors: string[] = [];
  // It takes anything on standard error, and the end of the process, for errors.
  server.log.err = server.log.stderr = (text) => errors.push(`${text}`);
  t.teardown(() => server.quit());

  // Its deadlines of 3 and 4 s would fail on a busy machine. They are set as each call begins.
  const patiently = (call: () => Promise<unknown>) => {
    const timer = mock.method(globalThis, 'setTimeout', () => undefined);
    try {
      return call();
    } finally {
      timer.mock.restore();
    }
  };
  await patiently(() => server.boot());
  await patiently(() => server.connect());
  const ask = (request) => server.callAndResponse(request, PATIENCE_MILLISECONDS);

  await ask(msg.defRecv(tone));
  const bus = server.controlBus();
  const synth = await server.synth(
    { synthDefResult: { name: 'tone' } },
    { amp: 0.25, bus: bus.id },
    await server.group(),
  );
  const peak = await until('a whole cycle', async () => {
    const level = (await ask({ call: ['/c_get', bus.id], response: ['/c_set', bus.id] }))[0];
    return level > 0.2499 && level;
  });
  t.ok(peak < 0.2501, `the output peaks at ${peak}`);
  await synth.free();
  t.equal((await ask(msg.status()))[2], 0, 'no synth is left');
  t.same(errors, []);
});
