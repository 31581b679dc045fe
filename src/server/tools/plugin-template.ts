/** The files that `kilonova plugin new` writes. docs/plugins.md shows them. */

const source = (name: string) => `import { f64, select, ugen } from 'kilonova/plugin';

/** A sawtooth from -1 to 1, which starts at \`iphase\`. */
export const ${name} = ugen('${name}', { rates: 'ar kr', inputs: ['freq', 'iphase'] }, (u, { freq, iphase }) => {
  const phase = u.state(f64, iphase); // lasts from block to block
  u.startWith(() => iphase); // what later units see when the synth starts
  return u.samples(() => {
    const now = phase.get();
    const next = now.add(f64(freq).mul(2 / u.sampleRate));
    phase.set(select(next.ge(1), next.sub(2), select(next.lt(-1), next.add(2), next)));
    return now;
  });
});
`;

const sclangClass = (name: string) => `${name} : UGen {
	*ar { |freq = 440, iphase = 0, mul = 1, add = 0|
		^this.multiNew('audio', freq, iphase).madd(mul, add)
	}

	*kr { |freq = 440, iphase = 0, mul = 1, add = 0|
		^this.multiNew('control', freq, iphase).madd(mul, add)
	}
}
`;

const test = (name: string) => `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { renderUGen } from 'kilonova/plugin/testing';

test('${name} rises from iphase, and wraps around', async () => {
  const plugin = new URL('.', import.meta.url);
  const [samples] = await renderUGen({ plugin, name: '${name}', inputs: [6000, 0.5], frames: 4 });
  assert.deepEqual([...samples], [0.5, 0.75, -1, -0.75]);
});
`;

const json = (value: object) => `${JSON.stringify(value, undefined, 2)}\n`;

/** By file name. `installation` is the folder of this package. */
export const templateFiles = (name: string, installation: string): Record<string, string> => ({
  [`${name}.ts`]: source(name),
  // Apart, since sclang would also compile the classes in node_modules.
  [`sclang/${name}.sc`]: sclangClass(name),
  [`${name}.test.js`]: test(name),
  'package.json': json({
    name: `kilonova-${name.toLowerCase()}`,
    version: '0.1.0',
    type: 'module',
    kilonova: { plugins: [`${name}.ts`] },
    scripts: { test: `node --test ${name}.test.js` },
    devDependencies: { kilonova: `file:${installation}` },
  }),
  'tsconfig.json': json({ compilerOptions: { module: 'nodenext', strict: true, noEmit: true, types: [] } }),
  '.gitignore': 'node_modules\n',
});
