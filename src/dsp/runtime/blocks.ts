/** Whole blocks of samples, padding included. */
import { target } from '../../memory/target.js';
import { type Float, type Int, broadcast, f32, floats, range } from '../../wasm/index.js';

function fillVectors(address: Int, value: (index: Int) => Float): void {
  range(0, target().map.blockBytes / 4, 4, (i) => floats(address).vectorAt(i).set(value(i)));
}

export function zeroBlock(address: Int): void {
  fillVectors(address, () => broadcast(f32(0)));
}

export function copyBlock(to: Int, from: Int): void {
  fillVectors(to, (i) => floats(from).vectorAt(i));
}

export function addBlock(to: Int, from: Int): void {
  fillVectors(to, (i) => floats(to).vectorAt(i).add(floats(from).vectorAt(i)));
}
