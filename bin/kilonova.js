#!/usr/bin/env node
// This folder is CommonJS, since merely starting Node's loader of ES modules takes a fifth as long as Node itself.
const { statSync } = require('node:fs');
const { join } = require('node:path');

const inDist = (path) => join(__dirname, '../dist', path);
const writtenAt = (path) => statSync(inDist(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// The bundle loads many times faster, but a run of tsc alone leaves it out of date.
const compiledAt = Math.max(writtenAt('tsconfig.tsbuildinfo'), writtenAt('tsconfig.test.tsbuildinfo'));
if (writtenAt('bundle') > compiledAt) require('./load.js')(inDist('bundle/server/main.js'));
else import('../dist/src/server/main.js');
