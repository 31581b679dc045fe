/** Whole blocks of samples, padding included. */
import { target } from '../../memory/target.js';
import { type Float, type Int, f32, floats, repeatInVectors } from '../../wasm/index.js';

function fillVectors(address: Int, value: (index: Int) => Float): void {
  repeatInVectors(target().map.blockBytes / 4, (i) => floats(address).at(i).set(value(i)));
}

export function zeroBlock(address: Int): void {
  fillVectors(address, () => f32(0));
}

export function copyBlock(to: Int, from: Int): void {
  fillVectors(to, (i) => floats(from).at(i));
}

export function addBlock(to: Int, from: Int): void {
  fillVectors(to, (i) => floats(to).at(i).add(floats(from).at(i)));
}
