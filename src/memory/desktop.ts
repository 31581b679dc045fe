import { CACHE_LINE, struct } from '../wasm/struct.js';

/**
 * The pointer, then one bit for each key code. All zeros is the state of rest. The control thread writes it
 * at any time, through native/src/desktop.h, which has the same layout.
 */
export const Desktop = struct(
  {
    /** From 0 at the left and at the bottom of the screen, to 1. */
    x: 'f32',
    y: 'f32',
    button: 'i32',
    /** The first of the keys' words. */
    keys: 'i32',
  },
  CACHE_LINE,
);

export const KEY_CODES = 256;
