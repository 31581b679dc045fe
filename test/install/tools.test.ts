// `kilonova install-sclang` and `kilonova doctor`, each in a home folder of its own.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import t, { type Test } from 'tap';
import { temporaryFolder } from '../server/fixtures.js';
import { inProject } from '../support/project.js';
import { KILONOVA } from '../support/render.js';
import { sclang } from '../support/sclang.js';
import { needs } from '../support/tools.js';

function home(t: Test) {
  const folder = temporaryFolder(t);
  mkdirSync(join(folder, 'SuperCollider/Extensions'), { recursive: true });
  const env = { ...process.env, HOME: folder, XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder };
  const run = (...args: string[]) =>
    spawnSync(KILONOVA[0], [...KILONOVA.slice(1), ...args], { cwd: folder, env, encoding: 'utf8' });
  const doctor = (...flags: string[]) => run('doctor', '--driver', 'null', ...flags);
  return { folder, run, doctor, extension: join(folder, 'SuperCollider/Extensions/kilonova') };
}

await t.test(
  'sclang boots the kilonova that installed the extension',
  needs('sclang', 'setpriv'),
  async (t) => {
    const { folder, run } = home(t);
    t.match(run('install-sclang'), { status: 0, stdout: /^Installed/ });
    const { results } = await sclang(
      `Server.kilonova;
    report.("command", KilonovaProgram.defaultCommand);
    Server.kilonova(KilonovaProgram.defaultCommand + "--driver null");
    s.bootSync;
    PGroup.new;
    s.sync;
    report.("running", s.serverRunning);`,
      process.env,
      [],
      folder,
    );
    t.strictSame(results, {
      command: `'${process.execPath}' '${inProject('bin/kilonova.js')}'`,
      running: true,
    });
  },
);

await t.test("updating and removing touch none of the user's files", async (t) => {
  const { run, doctor, extension } = home(t);
  t.match(doctor().stdout, /warning +The class extension is not installed\n +Run: kilonova install-sclang/);
  run('install-sclang');
  t.match(run('install-sclang').stdout, /up to date/);
  t.match(doctor(), { status: 0, stdout: /ok +The class extension, in/ });

  const [ours, theirs] = ['PGroup.sc', 'Mine.sc'].map((name) => join(extension, 'Classes', name));
  writeFileSync(ours, '// older');
  writeFileSync(theirs, 'Mine {}');
  t.match(doctor().stdout, /warning +The class extension in .* is out of date/);
  t.equal(run('install-sclang').status, 0);
  t.equal(readFileSync(ours, 'utf8'), readFileSync(inProject('sclang/Classes/PGroup.sc'), 'utf8'));
  t.match(run('install-sclang', '--remove').stdout, /^Removed/);
  t.strictSame(readdirSync(extension, { recursive: true }), ['Classes', 'Classes/Mine.sc']);
  t.match(run('install-sclang'), { status: 1, stderr: /is there already, and is not the extension/ });
});

await t.test('a link is replaced, and what it led to stays', async (t) => {
  const { folder, run, extension } = home(t);
  cpSync(inProject('sclang'), join(folder, 'original'), { recursive: true });
  symlinkSync(join(folder, 'original'), extension);
  t.equal(run('install-sclang').status, 0);
  run('install-sclang', '--remove');
  t.notOk(existsSync(extension));
  t.ok(existsSync(join(folder, 'original/Classes/PGroup.sc')));
});

await t.test('classes that sclang would meet twice', async (t) => {
  const { folder, run, doctor, extension } = home(t);
  const configure = (text: string) => writeFileSync(join(folder, 'SuperCollider/sclang_conf.yaml'), text);
  const included = `includePaths:\n    -   ${inProject('sclang')}\nexcludePaths:\n    []\n`;
  configure(included);
  t.match(run('install-sclang'), { status: 1, stderr: /would find a class twice/ });
  t.notOk(existsSync(extension));
  t.match(doctor(), { status: 0, stdout: /ok +The class extension/ });
  configure('');
  run('install-sclang');
  configure(included);
  t.match(doctor(), { status: 1, stdout: /FAILED +sclang will not compile/ });
});

await t.test('doctor names each fault, and goes on to the next check', async (t) => {
  const { folder, run, doctor } = home(t);
  mkdirSync(join(folder, 'plugins'));
  writeFileSync(join(folder, 'plugins/broken.ts'), "import 'kilonova/plugin';\nexport const = ;");
  writeFileSync(join(folder, 'plugins/Broken.so'), 'no library');
  const plugins = doctor('-U', 'plugins');
  t.match(plugins, { status: 1, stdout: /FAILED .*broken\.ts[^]*Correct it/ });
  t.match(plugins.stdout, /warning .*(Broken\.so|need the addon host)[^]*real-time priority/);
  t.match(run('doctor', '--driver', 'jack', '-H', `absent-${process.pid}:client`), {
    status: 1,
    stdout: /FAILED +No audio device: .*\n +Start JACK/,
  });
  t.match(run('doctor', '--driver', 'gramophone'), { status: 1, stderr: /gramophone/ });
});

await t.test('every tool answers --help', async (t) => {
  const { folder, run } = home(t);
  for (const tool of 'scale top inspect ugens plugin install-sclang doctor devices'.split(' '))
    t.match(run(tool, '--help'), { status: 0, stdout: `kilonova ${tool}` }, tool);
  t.strictSame(readdirSync(join(folder, 'SuperCollider/Extensions')), []);
});
