// Finds the families of cases, and reads and writes their references.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Case } from './case.js';
import { prepare, type Prepared } from './prepare.js';

/** The sources say which families exist: dist/ may hold some that have been deleted. */
const SOURCES = new URL('../../../../test/conformance/', import.meta.url);
const referencePath = (family: string) => new URL(`references/${family}.txt`, SOURCES);

export function familyNames(): string[] {
  const files = readdirSync(new URL('cases/', SOURCES)).filter((file) => file.endsWith('.ts'));
  return files.map((file) => file.slice(0, -'.ts'.length)).sort();
}

export async function loadFamily(family: string, pattern = /^/): Promise<Prepared[]> {
  if (!familyNames().includes(family))
    throw new Error(`no family ${family} among: ${familyNames().join(', ')}`);
  const cases: Case[] = (await import(`../cases/${family}.js`)).default.flat(Infinity);
  const names = new Set<string>();
  return cases
    .filter(({ name }) => pattern.test(name))
    .map((spec) => {
      try {
        if (names.has(spec.name)) throw new Error('another case has this name');
        names.add(spec.name);
        return prepare(spec);
      } catch (cause) {
        throw new Error(`${family}: ${spec.name}: ${(cause as Error).message}`, { cause });
      }
    });
}

export interface Reference {
  hash: string;
  fingerprints: string[];
}

/** By case name. A line of the file is the name, the case's hash and a fingerprint for each signal, between tabs. */
export function readReferences(family: string): Map<string, Reference> {
  const text = existsSync(referencePath(family)) ? readFileSync(referencePath(family), 'utf8') : '';
  const lines = text.split(/\r?\n/).filter(Boolean);
  return new Map(
    lines
      .map((line) => line.split('\t'))
      .map(([name, hash, ...fingerprints]) => [name, { hash, fingerprints }]),
  );
}

export function writeReferences(family: string, references: Map<string, Reference>): void {
  const lines = [...references].map(
    ([name, { hash, fingerprints }]) => [name, hash, ...fingerprints].join('\t') + '\n',
  );
  mkdirSync(new URL('.', referencePath(family)), { recursive: true });
  writeFileSync(referencePath(family), lines.join(''));
}
