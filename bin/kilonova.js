#!/usr/bin/env node
import { statSync } from 'node:fs';

const writtenAt = (path) =>
  statSync(new URL(`../dist/${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// The bundle loads several times faster, but a run of tsc alone leaves it out of date.
const compiledAt = Math.max(writtenAt('tsconfig.tsbuildinfo'), writtenAt('tsconfig.test.tsbuildinfo'));
await import(`../dist/${writtenAt('bundle') > compiledAt ? 'bundle' : 'src'}/server/main.js`);
