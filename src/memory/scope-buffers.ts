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
  /** 1 once a unit has set the buffer up. Storing it publishes the sizes and the pages' addresses. */
  inUse: 'i32',
  maxFrames: 'i32',
  channels: 'i32',
  /** With the padding before it, a pointer that sclang does not read. */
  unread: 'f64',
  staged: 'i32',
  writing: 'i32',
  reading: 'i32',
});

/** `maxFrames` floats for each channel in turn lie `distance` bytes after the record, a 64-bit number. */
export const ScopePage = struct({ distance: 'i32', distanceHigh: 'i32', frames: 'i32', changed: 'i32' });

export const SCOPE_PAGES = 3;
/** From one `ScopeBuffer` to the next. */
export const SCOPE_BUFFER_BYTES = ScopeBuffer.bytes + SCOPE_PAGES * ScopePage.bytes;

/**
 * The server's own view of the scope buffers: a `ScopeClaim` for each follows. It lies outside the shared pages,
 * so that nothing another process writes can send a unit astray. Units hold `lock` for all of it.
 */
export const ScopeClaims = struct({ lock: 'i32', usedBytes: 'i32' });

/** `owner` is the address of the unit's state. A buffer keeps its room among the samples for the next owner. */
export const ScopeClaim = struct({ owner: 'i32', room: 'i32', roomBytes: 'i32' }, 4);
