import { globSync } from 'tinyglobby';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import t from 'tap';

// Bytecode that V8 turns down would show only as a slower start.
const cwd = fileURLToPath(new URL('../bundle', import.meta.url));
const scripts = globSync('**/*.source', { cwd });
t.ok(scripts.includes('server/main.js.source'), 'the command is bundled');
for (const name of scripts) {
  const source = readFileSync(`${cwd}/${name}`, 'latin1');
  const cachedData = readFileSync(`${cwd}/${name.replace(/source$/, 'bytecode')}`);
  t.equal(new Script(source, { cachedData }).cachedDataRejected, false, `V8 takes the bytecode of ${name}`);
}
