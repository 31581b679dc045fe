/** The addons: how build.js compiles each, and what `kilonova doctor` says of one that is missing. */
import { resolve } from 'node:path';

/** Where SuperCollider's headers may be. The compiler passes over folders that do not exist. */
const SC_HEADERS = [
  process.env.SC_INCLUDE_DIR,
  '/usr/local/include/SuperCollider',
  '/usr/include/SuperCollider',
]
  .filter(Boolean)
  .flatMap((folder) => ['plugin_interface', 'common'].flatMap((part) => ['-isystem', resolve(folder, part)]));

export const ADDONS = [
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
