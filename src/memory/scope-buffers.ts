/** The buffers through which ScopeOut2 feeds sclang's scopes, laid out as a 64-bit sclang reads them. */
import { struct } from '../wasm/struct.js';

export const SCOPE_BUFFER_COUNT = 128;
/** For the samples of all scope buffers together. */
export const SCOPE_SAMPLE_BYTES = 8 * 2 ** 20;

/**
 * A triple buffer: three `ScopePage` records follow. The unit fills the page `writing`, then exchanges it with
 * `staged`; sclang exchanges `staged` with its own page, `reading`, if that is marked as changed.
 */
export const ScopeBuffer = struct({
  /** 1 while a unit owns the buffer. Storing it publishes the sizes and the pages' addresses. */
  inUse: 'i32',
  maxFrames: 'i32',
  channels: 'i32',
  padding: 'i32',
  /** sclang reads neither of these: the room that the buffer has been given among the samples. */
  room: 'i32',
  roomBytes: 'i32',
  staged: 'i32',
  writing: 'i32',
  reading: 'i32',
});

/** `maxFrames` floats for each channel in turn lie `distance` bytes after the record, a 64-bit number. */
export const ScopePage = struct({ distance: 'i32', distanceHigh: 'i32', frames: 'i32', changed: 'i32' });

export const SCOPE_PAGES = 3;
/** From one `ScopeBuffer` to the next. */
export const SCOPE_BUFFER_BYTES = ScopeBuffer.bytes + SCOPE_PAGES * ScopePage.bytes;
