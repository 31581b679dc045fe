// `npm run check:install`: installs the package as users do, outside the checkout, and uses it.
// With the argument `all`, it also tries the ways that CI has no time for.
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import t, { type Test } from 'tap';
import { globSync } from 'tinyglobby';
import { inProject } from '../support/project.js';
import { errorDb, render } from '../support/render.js';
import { startServer } from '../support/server.js';
import { ar, synthDef } from '../support/synthdef.js';

const scratch = mkdtempSync(join(tmpdir(), 'kilonova-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** A user's, without what `npm run` has added. */
const env: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(?!config_(registry|cache|userconfig)$)|^CXX$/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

async function run(cwd: string, [program, ...args]: string[], more = {}) {
  const { stdout } = await promisify(execFile)(program, args, { cwd, env: { ...env, ...more } }).catch(
    (error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    },
  );
  return stdout;
}

function folderFor(name: string) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

async function pack() {
  const printed = await run(inProject(), ['npm', 'pack', '--pack-destination', scratch]);
  return join(scratch, printed.trim().split('\n').at(-1) ?? '');
}

/** A repository of the working tree, committed or not. */
async function gitUrl() {
  const repository = folderFor('kilonova.git');
  await run(repository, ['git', 'init', '--bare']);
  const git = [
    'git',
    '--git-dir',
    repository,
    '--work-tree',
    '.',
    '-c',
    'user.name=check',
    '-c',
    'user.email=',
  ];
  await run(inProject(), [...git, 'add', '-A']);
  await run(inProject(), [...git, 'commit', '--no-gpg-sign', '-m', 'The working tree']);
  return `git+${pathToFileURL(repository).href}`;
}

/** A PATH with nothing but Node, npm and a shell. */
async function barePath() {
  const folder = folderFor('bare');
  for (const name of ['node', 'npm', 'sh'])
    symlinkSync((await run(scratch, ['sh', '-c', `command -v ${name}`])).trim(), join(folder, name));
  return folder;
}

interface Way {
  name: string;
  source: Promise<string>;
  flags: string[];
  PATH?: string;
  /** Whether it leaves the addons built. */
  compiles: boolean;
  more?: (t: Test, command: string, folder: string, installed: string) => Promise<void>;
}

async function checkWay(t: Test, { name, source, flags, PATH = env.PATH, compiles, more }: Way) {
  const folder = folderFor(name.replaceAll(/\W+/g, '-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const quietly = ['--prefer-offline', '--no-audit', '--no-fund'];
  await run(folder, ['npm', 'install', '--prefix', folder, ...flags, ...quietly, await source], { PATH });
  const isGlobal = flags.includes('-g');
  const command = join(folder, isGlobal ? 'bin' : 'node_modules/.bin', 'kilonova');
  const installed = join(folder, isGlobal ? 'lib' : '', 'node_modules/kilonova');

  const live = await startServer(t, { server: [command], env: { ...env, PATH } });
  t.equal((await (await live.udp()).ask('/status.reply', '/status')).length, 10, 'it answers /status');
  live.child.kill();

  const def = synthDef('sine', () => ar('Out', 0, ar('SinOsc', 750, 0)));
  const { channels } = await render(
    [command],
    [
      [0, ['/d_recv', def], ['/s_new', 'sine', 1]],
      [0.1, ['/n_free', 1]],
    ],
  );
  const sine = Array.from({ length: 4096 }, (_, frame) => Math.sin((2 * Math.PI * 750 * frame) / 48000));
  t.ok(errorDb(sine, channels[0].subarray(0, sine.length)) < -100, 'it renders a sine');

  const report = await run(folder, [command, 'doctor', '--driver', 'null'], {
    PATH,
    XDG_DATA_HOME: folder,
    XDG_CONFIG_HOME: folder,
  });
  if (compiles) t.notMatch(report, /not built/, 'the addons are built');
  else t.match(report, `run: node '${installed}/native/build.js'`, 'doctor says how to build the addons');

  await checkTypes(t, folder, installed);
  await more?.(t, command, folder, installed);
}

async function checkTypes(t: Test, folder: string, installed: string) {
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  if (!existsSync(join(folder, 'node_modules/kilonova')))
    symlinkSync(installed, join(folder, 'node_modules/kilonova'));
  for (const name of ['consumer', 'half'])
    cpSync(inProject(`test/install/${name}.ts.txt`), join(folder, `${name}.ts`));
  const compilerOptions = { strict: true, module: 'nodenext', types: [], skipDefaultLibCheck: true };
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['consumer.ts', 'half.ts'] }),
  );
  await run(folder, [process.execPath, inProject('node_modules/typescript/bin/tsc')]);
  t.equal(
    await run(folder, [process.execPath, 'consumer.js']),
    '48000 0.5,1,1.5\n',
    'a strict consumer compiles and runs',
  );
}

async function checkContents(t: Test, command: string, folder: string, installed: string) {
  const files = globSync('**', { cwd: installed, dot: true, ignore: ['node_modules', 'native/build'] });
  const parts = 'LICENSE README.md bin dist docs native package.json sclang types workloads'.split(' ');
  t.strictSame([...new Set(files.map((file) => file.split('/')[0]))].sort(), parts);
  t.strictSame(readdirSync(join(installed, 'dist')).sort(), ['bundle', 'src']);
  const namesCheckout = (file: string) => readFileSync(join(installed, file)).includes(inProject('dist/'));
  t.strictSame(files.filter(namesCheckout), [], 'no file names the checkout');
  await run(folder, [command, 'install-sclang', 'classes']);
  t.ok(existsSync(join(folder, 'classes/kilonova/Classes/PGroup.sc')), 'the class extension is there');
  await run(folder, [
    command,
    'scale',
    ...'sines --voices 8 --seconds 0.1 --threads 1 --repeats 1 --out tiny'.split(' '),
  ]);
  t.match(readFileSync(join(folder, 'tiny.html'), 'utf8'), '<svg', 'scale draws its report');
}

const [tarball, git] = [pack(), gitUrl()];
const ways: Way[] = [
  { name: 'the tarball, globally', source: tarball, flags: ['-g'], compiles: true, more: checkContents },
  { name: 'a git URL, globally', source: git, flags: ['-g'], compiles: true },
  { name: 'with no compiler', source: tarball, flags: [], PATH: await barePath(), compiles: false },
];
if (process.argv.includes('all'))
  ways.push(
    { name: 'a git URL, in a project', source: git, flags: [], compiles: true },
    { name: 'with no scripts', source: tarball, flags: ['-g', '--ignore-scripts'], compiles: false },
  );

t.setTimeout(900_000);
t.jobs = ways.length;
for (const way of ways) t.test(way.name, { timeout: 900_000 }, (t) => checkWay(t, way));
