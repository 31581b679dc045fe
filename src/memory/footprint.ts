/**
 * A def's footprint: what its synths touch beyond themselves. It is a list of `Claim` records in the statics,
 * ended by one in `Space.none`. The compiler writes it once, and the audio thread reads it.
 */
import { struct } from '../wasm/struct.js';

/** The generators count as one thing, and so do all messages. In `nodes`, the number is a done action. */
export const Space = {
  none: 0,
  audioBuses: 1,
  controlBuses: 2,
  buffers: 3,
  random: 4,
  messages: 5,
  nodes: 6,
} as const;

/** Reads commute, and so do adds. */
export const ClaimAccess = { read: 0, add: 1, write: 2 } as const;

export const NO_CONTROL = -1;
/** As the number of a bus, buffer or done action: it may be any. So may every other negative number. */
export const ANY = -1;

/** `count` things in a row. The first is number `offset`, plus the value of `control` if there is one. */
export const Claim = struct(
  {
    space: 'i32',
    access: 'i32',
    count: 'i32',
    control: 'i32',
    offset: 'i32',
    /** Whether the control counts with the value that it had at the synth's start. */
    fixed: 'i32',
  },
  4,
);
