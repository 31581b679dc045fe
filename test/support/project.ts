import { fileURLToPath } from 'node:url';

/** The path of a file or folder, given from the project's root. Tests themselves run in dist/. */
export const inProject = (path = '') => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const SONIC_PI_DEFS = inProject('node_modules/supersonic-scsynth-synthdefs/synthdefs');
