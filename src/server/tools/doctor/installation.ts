/** Checks Node, and what installing should have compiled. */
import { pathToFileURL } from 'node:url';
import { loadAddon } from '../../native.js';
import { inPackage } from '../../package-folder.js';
import { type Finding, failure, ok, warning } from './finding.js';

const OLDEST_NODE = 20;

/** A module that only declares a function type with a vector for its result. */
const USES_SIMD = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b);

/** It works wherever the package lies, and whatever npm thinks of install scripts. */
export const BUILD_ADDONS = `node '${inPackage('native/build.js').replaceAll("'", "'\\''")}'`;

export function checkNode(): Finding {
  const name = `Node ${process.versions.node} on ${process.platform} ${process.arch}`;
  if (parseInt(process.versions.node) < OLDEST_NODE)
    return failure(`${name} is too old`, `Install Node ${OLDEST_NODE} or later.`);
  if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(USES_SIMD))
    return failure(
      `${name} has no WebAssembly SIMD`,
      'Use a processor with SSE4.1 or NEON, and take --jitless out of NODE_OPTIONS.',
    );
  return ok(`${name}, with WebAssembly SIMD`);
}

export async function checkAddons(): Promise<Finding[]> {
  const { ADDONS } = (await import(pathToFileURL(inPackage('native/addons.js')).href)) as {
    ADDONS: { name: string; needs: string; loses: string }[];
  };
  return ADDONS.map(({ name, needs, loses }) =>
    loadAddon(name)
      ? ok(`The addon ${name}, for ${loses}`)
      : warning(
          `The addon ${name} is not built. It is for ${loses}`,
          `It needs ${needs}. With those, or if npm skipped the install script, run: ${BUILD_ADDONS}`,
        ),
  );
}
