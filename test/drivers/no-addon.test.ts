import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { inProject } from '../support/project.js';
import { render } from '../support/render.js';
import { startServer } from '../support/server.js';
import { ar, synthDef } from '../support/synthdef.js';

t.setTimeout(300_000);

t.test('with no compiler the package installs, renders and serves', async (t) => {
  const root = inProject();
  const copy = t.testdir();
  for (const path of [
    'package.json',
    'bin',
    'dist/src',
    'native/build.js',
    'native/addons.js',
    'native/src',
  ]) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
  const node = (...args: string[]) =>
    spawnSync(process.execPath, args, {
      cwd: copy,
      encoding: 'utf8',
      env: { ...process.env, CXX: 'no-such-c++' },
    });

  t.match(node('native/build.js'), { status: 0, stderr: /will run without JACK/ });
  t.notOk(existsSync(join(copy, 'native/build/kilonova.node')));
  t.match(node('bin/kilonova.js', '-u', '0', '--driver', 'jack'), {
    status: 1,
    stderr: /^kilonova: .*jack: the native addon is not built.*\n$/,
  });

  const server = [process.execPath, join(copy, 'bin/kilonova.js')];
  const def = synthDef('half', () => ar('Out', 0, ar('K2A', 0.5)));
  const { channels } = await render(server, [[0, ['/d_recv', def], ['/s_new', 'half', 1000, 0, 0]], [0.01]]);
  t.equal(channels[0][100], 0.5);

  const live = await startServer(t, { server });
  t.match(live.output.stdout, /No shared memory for sclang/);
  t.strictSame(await (await live.udp()).run(['/c_set', 3, 7], ['/c_get', 3]), [['/c_set', 3, 7]]);
});
