// `kilonova/plugin` and `kilonova/plugin/testing` are promises. Names may be added to public-names.txt, and never removed.
import { readFileSync, readdirSync } from 'node:fs';
import * as published from 'kilonova/plugin';
import * as testing from 'kilonova/plugin/testing';
import t from 'tap';
import { PLUGIN_LIMITS } from '../../src/limits.js';
import * as actual from '../../src/plugin.js';
import { inProject } from '../support/project.js';
import { brokenPromises, publicNames } from './declarations.js';
import { MANUAL } from './support.js';

const TESTING_TYPES = inProject('dist/src/plugin-testing.d.ts');
const PINNED = readFileSync(inProject('test/plugins/public-names.txt'), 'utf8').trim().split(/\s+/);

await t.test('the public names', async (t) => {
  t.strictSame([inProject('types/plugin.d.ts'), TESTING_TYPES].flatMap(publicNames), PINNED);
  const names = Object.keys(published);
  t.strictSame(
    names.filter((name) => !PINNED.includes(name)),
    [],
    'nothing else is exported',
  );
  t.equal(
    Object.keys(published.fast).sort().join(' '),
    'acos asin atan cos exp exp2 log log10 log2 pow sin tan tanh',
  );
  t.equal(published.ugen, actual.ugen);
  t.strictSame(Object.keys(testing), ['renderUGen']);
  const listed = [...MANUAL.slice(MANUAL.indexOf('| Definitions')).matchAll(/`(\w+)`/g)];
  t.strictSame(listed.map(([, name]) => name).sort(), names, 'the manual lists them');
});

await t.test('the implementation has the declared signatures', async (t) => {
  t.strictSame(brokenPromises(), []);
  // Each is in another type, so that each gives an error of its own.
  const slips = [
    ['wrap(x: Float,', 'wrap(x: FloatLike,'],
    ['memory(bytes: number)', 'memory(bytes: IntLike)'],
    ['isNaN(): Bool', 'isNaN(): Int'],
    ['not(): Bool;', 'not(): Bool; nand(other: Bool): Bool;'],
  ];
  const slipped = (text: string) => slips.reduce((all, [right, wrong]) => all.replace(right, wrong), text);
  t.equal(brokenPromises(slipped).length, slips.length, 'wrong declarations are noticed');
});

await t.test('the declarations show nothing of the compiler', async (t) => {
  for (const file of readdirSync(inProject('types')))
    t.notMatch(readFileSync(inProject(`types/${file}`), 'utf8'), /from '(?!\.\/\w+\.js')|\binstr\b/i, file);
  t.notMatch(readFileSync(TESTING_TYPES, 'utf8'), /\bimport\b/);
});

await t.test('the manual gives the limits', async (t) => {
  for (const { name, most } of Object.values(PLUGIN_LIMITS))
    t.match(MANUAL, new RegExp(`^\\| ${name} +\\| ${most.toLocaleString('en')} `, 'im'));
});
