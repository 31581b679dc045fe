// At rest: record with no $DISPLAY. test/server/desktop.test.ts moves the pointer and presses keys.
import { everyRate, sweep, type Family } from '../index.js';

const range = { minval: sweep(1, 2), maxval: sweep(5, 9) };
const lag = sweep(0, 0.02);
const options = { rates: ['kr' as const], otherClocks: false };

export default [
  everyRate('MouseX', { ...range, warp: 0, lag }, options),
  everyRate('MouseY', { ...range, warp: 1, lag }, options),
  everyRate('MouseButton', { ...range, lag }, options),
  everyRate('KeyState', { keycode: 38, ...range, lag }, options),
] satisfies Family;
