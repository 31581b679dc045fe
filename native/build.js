/** Compiles the optional addons into native/build. A failure is explained, and fatal only with --required. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import headers from 'node-api-headers';

/** Where SuperCollider's headers may be. The compiler passes over folders that do not exist. */
const SC_HEADERS = [
  process.env.SC_INCLUDE_DIR,
  '/usr/local/include/SuperCollider',
  '/usr/include/SuperCollider',
]
  .filter(Boolean)
  .flatMap((folder) => ['plugin_interface', 'common'].flatMap((part) => ['-isystem', resolve(folder, part)]));

const ADDONS = [
  {
    name: 'kilonova',
    sources: [
      'addon.cc',
      'desktop.cc',
      'handoff.cc',
      'jack-client.cc',
      'libjack.cc',
      'priority-loan.cc',
      'real-time.cc',
      'shared-core.cc',
    ],
    // The thread that polls X lasts as long as the process, so its code must too.
    libraries: ['-ldl', '-Wl,-z,nodelete'],
    needs: 'Linux and a C++ compiler',
    loses: 'JACK, real-time priority and the mouse',
  },
  {
    name: 'futex',
    sources: ['futex.cc'],
    libraries: [],
    needs: 'Linux and a C++ compiler',
    loses: 'wake-ups that take no lock',
  },
  {
    name: 'sclang-memory',
    sources: ['sclang-memory.cc'],
    libraries: ['-lrt'],
    needs: "Linux, a C++ compiler and Boost's headers (libboost-dev)",
    loses: "sclang's scopes and synchronous bus access",
  },
  {
    name: 'host',
    sources: ['host/all.cc'],
    // Plug-ins keep pointers into it for as long as the process lasts.
    libraries: [...SC_HEADERS, '-ldl', '-Wl,-z,nodelete'],
    needs: "Linux, a C++ compiler and SuperCollider's headers (supercollider-dev)",
    loses: 'compiled SuperCollider plug-ins',
  },
];

const FLAGS = [
  '-std=c++17',
  '-O2',
  '-Wall',
  '-Wextra',
  '-shared',
  '-fPIC',
  '-fvisibility=hidden',
  '-pthread',
];
const root = fileURLToPath(new URL('.', import.meta.url));

/** Returns the first error, or nothing. */
function build({ name, sources, libraries }) {
  if (process.platform !== 'linux') return `this is ${process.platform}`;
  const target = join(root, 'build', `${name}.node`);
  const fresh = `${target}.new`;
  const [compiler, ...options] = (process.env.CXX || 'c++').trim().split(/\s+/);
  try {
    mkdirSync(join(root, 'build'), { recursive: true });
    const { error, status, stderr } = spawnSync(
      compiler,
      [...options, ...FLAGS, '-I', headers.include_dir, ...sources, ...libraries, '-o', fresh],
      { cwd: join(root, 'src'), encoding: 'utf8' },
    );
    if (error) return error.message;
    if (status !== 0) return /^.*error.*$/m.exec(stderr)?.[0] ?? `${compiler} failed`;
    process.stderr.write(stderr);
    // A running server keeps the file that it loaded.
    renameSync(fresh, target);
  } catch (error) {
    return error.message;
  }
}

for (const addon of ADDONS) {
  const error = build(addon);
  if (error === undefined) continue;
  console.warn(`kilonova will run without ${addon.loses}, which need ${addon.needs}:\n  ${error}`);
  if (process.argv.includes('--required')) process.exitCode = 1;
}
