// At rest: record with no $DISPLAY. test/server/desktop.test.ts moves the pointer and presses keys.
import { everyRate, sweep, type Family } from '../index.js';

const range = { minval: sweep(1, 2), maxval: sweep(5, 9) };
const lag = sweep(0, 0.02);
// scsynth's constructors read leftover memory, which copies can leave as NaN.
const options = { rates: ['kr' as const], otherClocks: false, copies: false };

export default [
  everyRate('MouseX', { ...range, warp: 0, lag }, options),
  everyRate('MouseY', { ...range, warp: 1, lag }, options),
  everyRate('MouseButton', { ...range, lag }, options),
  everyRate('KeyState', { keycode: 38, ...range, lag }, options),
] satisfies Family;
