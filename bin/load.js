const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

/** Runs one of the scripts that bundle.js made, and returns its default export. */
module.exports = function load(path) {
  const filename = `${path}.source`;
  // Another version of V8 turns the bytecode down, and parses the source.
  const cachedData = readFileSync(`${path}.bytecode`);
  const run = new Script(readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext();
  const loaded = { exports: {} };
  const url = pathToFileURL(join(__dirname, '../dist/bundle/server/main.js')).href;
  run(loaded, require, (name) => import(name), url);
  return loaded.exports.default;
};
