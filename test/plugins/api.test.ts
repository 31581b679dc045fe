// `kilonova/plugin` is a promise. Names may be added here, and never removed.
import { readFileSync, readdirSync } from 'node:fs';
import * as published from 'kilonova/plugin';
import t from 'tap';
import type { Input } from '../../src/dsp/builder/signal.js';
import type { Unit } from '../../src/dsp/builder/unit.js';
import { PLUGIN_LIMITS } from '../../src/limits.js';
import * as actual from '../../src/plugin.js';
import type { Bool, Float, Int } from '../../src/wasm/index.js';
import { inProject } from '../support/project.js';
import { MANUAL } from './support.js';

const NAMES = `Trigger accumulate acos advance ampdb asin atan atan2 betweenTriggers bool breakIf bufferFill
  collectedHeap command copyBytes cos cosh cpsmidi cubic dbamp decayFactor exchange exp exp2 f32 f64 fast floats fmod fold foldInt hypot i32
  ints kernel linear log log10 log2 loopWhile midicps midiratio mod modInt polynomial pow previous print procedure
  pureKernel random randomSamples range ratiomidi readBuses repeat repeatInVectors reply returnIf rising select sin
  sinh struct switchOn table tan tanh ugen variable view warnOnce when withBuffer withRandom wrap wrapInt writeBuses
  zapGremlins zeroBytes`.split(/\s+/);

// The compiler checks these: the real objects must have every member that is declared of them.
type Extends<Real extends Declared, Declared> = Real;
type Missing<Real, Declared> = Exclude<keyof Declared, keyof Real>;
export type Promised = Extends<
  | Missing<typeof actual, typeof published>
  | Missing<typeof published, typeof actual>
  | Missing<Float, published.Float>
  | Missing<Int, published.Int>
  | Missing<Bool, published.Bool>
  | Missing<Input, published.Input>
  | Missing<Unit, published.Unit>
  | Missing<ReturnType<typeof actual.collectedHeap>, published.CollectedHeap>
  | Missing<actual.Trigger, published.Trigger>,
  never
>;

t.strictSame(Object.keys(published), NAMES, 'the export has these names');
t.equal(
  Object.keys(published.fast).sort().join(' '),
  'acos asin atan cos exp exp2 log log10 log2 pow sin tan tanh',
);
t.equal(published.ugen, actual.ugen);
t.strictSame(Object.keys(await import('kilonova/plugin/testing')), ['renderUGen']);

const listed = [...MANUAL.slice(MANUAL.indexOf('| Definitions')).matchAll(/`(\w+)`/g)].map(
  ([, name]) => name,
);
t.strictSame(listed.sort(), NAMES, 'the manual lists them');
for (const { name, most } of Object.values(PLUGIN_LIMITS))
  t.match(MANUAL, new RegExp(`^\\| ${name} +\\| ${most.toLocaleString('en')} `, 'im'));

for (const file of readdirSync(inProject('types'))) {
  const text = readFileSync(inProject(`types/${file}`), 'utf8');
  t.notMatch(text, /from '(?!\.\/\w+\.js')|\binstr\b/i, `${file} shows nothing of the compiler`);
}
t.notMatch(readFileSync(inProject('dist/src/plugin-testing.d.ts'), 'utf8'), /\bimport\b/);
