import { fileURLToPath } from 'node:url';

/** The path of a part of this package. Only a file of this folder can tell, since the bundle lies at its depth. */
export const inPackage = (path: string): string =>
  fileURLToPath(new URL(`../../../${path}`, import.meta.url));
