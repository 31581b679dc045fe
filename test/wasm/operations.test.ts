// Every operation must give the same bits whether it is folded, run on scalars, or run on vectors.
import t from 'tap';
import { createMemory } from '../../src/memory/heap.js';
import { encodeModule } from '../../src/wasm/binary/module.js';
import { compileModule } from '../../src/wasm/engine.js';
import { Cells, f32, f64, i32, repeat, repeatInVectors, select } from '../../src/wasm/index.js';
import { recordFunction } from '../../src/wasm/kernel.js';
import { record } from '../../src/wasm/recorder.js';

const FLOATS = [0.5, -0.5, 1, -1, 1.5, 2.5, -3.5, 0.1, 1e-3, 7e9, -7e9, 1e30, Infinity, -Infinity, NaN];
const INTS = [0, 1, -1, 2, 7, -7, 31, 33, 123456789, 2 ** 31 - 1, -(2 ** 31)];
const ARRAYS = { i32: Int32Array, f32: Float32Array, f64: Float64Array };
const [LEFT, RIGHT, RESULTS] = [4096, 8192, 12288];

const method = (name: string) => (a, b) => a[name](b);
const methods = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, method(name)]));
const COMMON = {
  ...methods('add sub mul div min max neg abs eq ne lt le gt ge'),
  select: (a, b) => select(a.lt(b), a, b),
  selectDoubles: (a, b) => select(a.lt(b).or(a.eq(1)).not(), f64(a), f64(b)),
  selectSingles: (a, b) => select(a.lt(b), f32(a), f32(b)),
  i32: (a) => i32(a),
  f32: (a) => f32(a),
  f64: (a) => f64(a),
};
const finite = (a) => select(a.isNaN(), 2, a);
const OF_FLOATS = {
  ...COMMON,
  ...methods('sqrt floor ceil trunc nearest isNaN'),
  bits: (a) => finite(a).bits(),
  highWord: (a) => finite(a).highWord(),
  lowWord: (a) => finite(a).lowWord(),
};
const OF_INTS = {
  ...COMMON,
  ...methods('rem and or xor shl shr shrUnsigned leadingZeros trailingZeros below asFloat asHighWord'),
  shiftByConstant: (a) => a.shr(5),
};

const memory = createMemory();

function run(write: () => void): number[] {
  const func = recordFunction({ name: 'f', params: [], result: undefined }, () => void write());
  const module = compileModule(encodeModule([func], ['f']).bytes);
  (new WebAssembly.Instance(module, { env: { memory } }).exports.f as () => void)();
  return [...new Float64Array(memory.buffer, RESULTS, FLOATS.length ** 2)];
}

for (const [kind, values, operations] of [
  [f32, FLOATS, OF_FLOATS],
  [f64, FLOATS, OF_FLOATS],
  [i32, INTS, OF_INTS],
] as const) {
  const pairs = values.flatMap((a) => values.map((b) => [a, b]));
  for (const [side, address] of [LEFT, RIGHT].entries()) {
    new ARRAYS[kind.type](memory.buffer, address, pairs.length).set(pairs.map((pair) => pair[side]));
  }
  const disagreeing = Object.entries(operations).flatMap(([name, operation]) => {
    const at = (address, i) => new Cells(kind as typeof f32, address).at(i).get();
    const turn = (i) => new Cells(f64, RESULTS).at(i).set(f64(operation(at(LEFT, i), at(RIGHT, i))));
    const scalar = run(() => repeat(pairs.length, turn));
    const wide = run(() => repeatInVectors(pairs.length, turn));
    let folded: unknown[] = [];
    record(() => (folded = pairs.map(([a, b]) => f64(operation(kind(a), kind(b))).constant)));
    return folded.every((x, i) => Object.is(x, scalar[i]) && Object.is(x, wide[i])) ? [] : [name];
  });
  t.same(disagreeing, [], `${Object.keys(operations).length} operations on ${kind.type}`);
}

await t.test('relaxed operations agree between scalars and vectors, and with the mathematics', async (t) => {
  const inputs = Float32Array.from({ length: 100 }, (_, i) => (i - 50) / 7);
  new Float32Array(memory.buffer, LEFT, inputs.length).set(inputs);
  for (const [operation, exact, tolerance] of [
    [(x) => x.mulAdd(x, 0.25), (x) => x * x + 0.25, 2 ** -23],
    [(x) => f64(x).mulAdd(0.1, 3), (x) => x * 0.1 + 3, 2 ** -52],
    [(x) => x.mulSubFrom(x, -0.25), (x) => -0.25 - x * x, 2 ** -23],
    [(x) => x.roughInt(), Math.trunc, 0],
  ] as const) {
    const turn = (i) => new Cells(f64, RESULTS).at(i).set(operation(new Cells(f32, LEFT).at(i).get()));
    const scalar = run(() => repeat(inputs.length, turn));
    t.same(
      run(() => repeatInVectors(inputs.length, turn)),
      scalar,
    );
    t.ok(inputs.every((x, i) => Math.abs(scalar[i] - exact(x)) <= tolerance * Math.abs(exact(x))));
  }
});
