import { setFlagsFromString } from 'node:v8';

// prettier-ignore
/** A module whose one function, `f`, gives the first lane of `f32x4.relaxed_madd` of its three arguments. */
const PROBE = Uint8Array.of(
  0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0,
  1, 8, 1, 0x60, 3, 0x7d, 0x7d, 0x7d, 1, 0x7d,
  3, 2, 1, 0,
  7, 5, 1, 1, 0x66, 0, 0,
  10, 22, 1, 20, 0, 0x20, 0, 0xfd, 19, 0x20, 1, 0xfd, 19, 0x20, 2, 0xfd, 19, 0xfd, 0x85, 2, 0xfd, 31, 0, 0x0b,
);

let known: boolean | undefined;

function probe(): boolean {
  // Node 20 has the instructions behind a flag, which later versions may not know.
  if (!WebAssembly.validate(PROBE)) setFlagsFromString('--experimental-wasm-relaxed-simd');
  if (!WebAssembly.validate(PROBE)) return false;
  const { f } = new WebAssembly.Instance(new WebAssembly.Module(PROBE)).exports;
  // Drafts of the proposal took the operands in another order.
  return (f as (...args: number[]) => number)(2, 3, 5) === 11;
}

/** Whether V8 has relaxed SIMD, whose instructions are the processor's own: fused multiply-add, and its truncation. */
export const hasRelaxedSimd = (): boolean => (known ??= probe());
