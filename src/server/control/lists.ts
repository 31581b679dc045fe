/** The replies that come in pages of rows: /nodeLoads.reply and /defControls.reply. Control thread. */
import { type Value, encodeMessage, float, int, string } from '../osc/encode.js';
import { NODE_FIELDS } from '../protocol/words.js';
import type { Controller } from './controller.js';

/** Half of what a datagram can hold. */
const PAGE_BYTES = 32768;

/** Whether more follows, the number of values in a row, and as many rows as fit. */
function page(fields: number, rows: Iterable<Value[]>, moreFollow = false): Value[] {
  const values: Value[] = [];
  let bytes = 0;
  for (const row of rows) {
    bytes += encodeMessage('', row).length;
    if (bytes > PAGE_BYTES) return [int(1), int(fields), ...values];
    values.push(...row);
  }
  return [int(moreFollow ? 1 : 0), int(fields), ...values];
}

/** The audio thread sends its rows, then whether the tree goes on. */
export function nodeLoads({ world: { config } }: Controller, fromAudio: readonly Value[]): Value[] {
  const blockMicroseconds = (1e6 * config.blockSize) / config.sampleRate;
  const rows: Value[][] = [];
  for (let at = 0; at + 1 < fromAudio.length; at += NODE_FIELDS.length) {
    const [id, parent, kind, def, time, ...flags] = fromAudio.slice(at, at + NODE_FIELDS.length);
    const load = time.type === 'f' ? (100 * time.value) / blockMicroseconds : Number(time.value);
    rows.push([id, parent, kind, def.type === 's' ? def : string(''), float(load), ...flags]);
  }
  return page(NODE_FIELDS.length, rows, fromAudio.at(-1)?.value === 1);
}

/** The controls that come after that of the def `afterDef` at `afterIndex`, by def name and index. */
export function defControls({ defs }: Controller, afterDef: string, afterIndex: number): Value[] {
  function* rows(): Generator<Value[]> {
    for (const def of defs.names.filter((name) => name >= afterDef).sort()) {
      const controls = defs.controlsOf(def);
      if (controls.length === 0) controls.push({ index: -1, name: '', value: 0 });
      for (const { index, name, value } of controls) {
        if (def !== afterDef || index > afterIndex)
          yield [string(def), int(index), string(name), float(value)];
      }
    }
  }
  return page(4, rows());
}
