import { createRequire } from 'node:module';
import { table as namedTable } from '../../dsp/vocabulary/tables.js';
import type { Floats } from '../../wasm/index.js';

function digestOf(values: Float32Array): string {
  // Importing it would slow every boot.
  const { createHash } = createRequire(import.meta.url)('node:crypto') as typeof import('node:crypto');
  return createHash('sha256').update(values).digest('hex');
}

/** Named by its values, so that a reloaded plug-in shares the tables that it has not changed. */
export function table(length: number, value: (index: number) => number): () => Floats {
  let shared: (() => Floats) | undefined;
  return () => {
    if (!shared) {
      if (!Number.isInteger(length) || length < 1)
        throw new RangeError(`a table cannot have ${length} values`);
      const values = Float32Array.from({ length }, (_, i) => value(i));
      shared = namedTable(digestOf(values), length, (i) => values[i]);
    }
    return shared();
  };
}
