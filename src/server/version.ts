import { readFileSync } from 'node:fs';
import { inPackage } from './package-folder.js';

/** The SuperCollider release whose protocol and sound the server follows. */
export const SUPERCOLLIDER = { major: 3, minor: 13, patch: '.0' } as const;

export function packageVersion(): string {
  const text = readFileSync(inPackage('package.json'), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
