/** GVerb's allpasses. Their lengths are fixed, so each sample replaces the one that it reads. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  type Unit,
  type Var,
  eachPlace,
  returnIf,
  when,
  f32,
  f64,
  floats,
  i32,
  kernel,
  loopWhile,
  repeatInVectors,
  select,
  variable,
  zapGremlins,
  zeroBytes,
} from '../kit.js';

function allpass(cell: Var<Float>, sample: Var<Float>, gain: Float): void {
  const echo = cell.get();
  const fed = echo.mulAdd(gain.neg(), sample);
  cell.set(zapGremlins(fed));
  sample.set(fed.mulAdd(gain, echo));
}

/** Filters a block in place, and returns the ring's new head. */
const diffuse = kernel('diffuse', [i32, i32, i32, f32, i32], i32, (ring, size, first, gain, block) => {
  const length = target().config.blockSize;
  when(first.add(length).lt(size), () => {
    eachPlace(length, (at) => allpass(at(floats(ring).from(first)), at(floats(block)), gain));
    returnIf(true, first.add(length));
  });
  const [head, done] = [variable(i32, first), variable(i32)];
  loopWhile(
    () => done.lt(length),
    () => {
      const count = done.subFrom(length).min(size.sub(head));
      const [cells, samples] = [floats(ring).from(head), floats(block).from(done)];
      repeatInVectors(count, (i) => allpass(cells.at(i), samples.at(i), gain));
      done.set(done.add(count));
      head.set(select(head.add(count).lt(size), head.add(count), 0));
    },
  );
  return head.get();
});

/** Declares an allpass. The result runs it on a block, in place. */
export function diffuser(u: Unit, length: () => Float, gain: number): (block: Floats) => void {
  const size: Int = u.state(i32, () => i32(length().nearest()).max(1));
  const ring = u.allocate(() => f64(size).mul(4));
  const head = u.state(i32);
  u.onStart(() => zeroBytes(ring, size.mul(4)));
  return (block) => head.set(diffuse(ring, size, head, gain, block.address));
}
