/** The shared memory through which a local sclang reads and writes control buses, and reads scope buffers. */
import { SCOPE_BUFFER_BYTES, SCOPE_BUFFER_COUNT, ScopeBuffer } from '../memory/scope-buffers.js';
import type { World } from '../memory/world.js';
import { loadAddon } from './native.js';
import { messageOf } from './user-error.js';

/** The exports of native/src/sclang-memory.cc. */
interface Addon {
  /** Replaces `pages` with zeroed ones of a new segment. Control buses lie at their start. */
  share(name: string, pages: Uint8Array, scopeBufferOffsets: Int32Array): void;
  /** Removes the name. The pages stay for as long as the server's memory does. */
  unshare(name: string): void;
}

/**
 * Control thread. Returns a function that withdraws the memory, as exiting also does.
 * Call it once the port is ours, since it displaces any segment of that port, and before any bus is written.
 */
export function shareWithSclang({ heap, map }: World, port: number, log: (line: string) => void): () => void {
  const addon = loadAddon('sclang-memory') as Addon | undefined;
  const name = `SuperColliderServer_${port}`;
  const { start, bytes } = map.sclangPages;
  const buffers = Int32Array.from(
    { length: SCOPE_BUFFER_COUNT },
    (_, index) => map.scopeBuffers + index * SCOPE_BUFFER_BYTES,
  );
  let shared = true;
  const withdraw = (): void => {
    if (shared) addon?.unshare(name);
    shared = false;
    process.off('exit', withdraw);
  };
  process.on('exit', withdraw);

  try {
    if (!addon) throw new Error('its addon is not built; see docs/sclang.md');
    addon.share(
      name,
      heap.u8.subarray(start, start + bytes),
      buffers.map((buffer) => buffer - start),
    );
  } catch (error) {
    log(`No shared memory for sclang's scopes and synchronous bus access: ${messageOf(error)}`);
    withdraw();
  }
  for (const buffer of buffers) {
    heap.set(buffer, ScopeBuffer.writing, 1);
    heap.set(buffer, ScopeBuffer.reading, 2);
  }
  return withdraw;
}
