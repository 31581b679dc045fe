/** Finding the chunks of a header. */
import { SoundFileError } from '../error.js';
import type { InputFile } from '../input-file.js';
import { padding } from './layout.js';

export interface Chunk {
  start: number;
  size: number;
}

/** How a container frames its chunks. */
export interface ChunkSyntax {
  headBytes: number;
  alignment: number;
  /** The size of a chunk's body, from its head. */
  size(head: DataView, id: string): number;
}

/** Far more than any real file has; it bounds the time spent on a damaged one. */
const MAX_CHUNKS = 10000;

/** The first chunk named `wanted`, looking from `position` on. */
export function findChunk(file: InputFile, position: number, syntax: ChunkSyntax, wanted: string): Chunk {
  for (let count = 0; count < MAX_CHUNKS && position + syntax.headBytes <= file.size; count++) {
    const id = file.text(position, 4);
    const start = position + syntax.headBytes;
    const size = syntax.size(file.fields(position, syntax.headBytes), id);
    if (id === wanted) return { start, size };
    if (size < 0) break;
    position = start + size;
    // Some programs leave out the pad byte after a chunk of odd size.
    const unpadded =
      syntax.alignment === 2 && /^(fmt |data|COMM|SSND|LIST|fact)/.test(file.text(position, 4));
    if (!unpadded) position += padding(size, syntax.alignment);
  }
  throw new SoundFileError(`it has no '${wanted}' chunk`);
}
