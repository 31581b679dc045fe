import { Bus } from '../../../memory/records.js';
import { Failure } from '../../protocol/failures.js';
import { Reply } from '../../protocol/words.js';
import type { Core, Handlers } from '../core.js';
import { Row } from './row.js';

/** A bus that a command sets counts as written in this block, so `Out.kr` adds to it, as in scsynth. */
const row = new Row(Failure.busRange, (core, from, to) => {
  const first = core.map.buses + core.config.audioBuses * Bus.bytes;
  for (let index = from; index < to; index++)
    core.heap.set(first + index * Bus.bytes, Bus.touched, core.block);
});

function buses({ map, config }: Core): Row {
  row.start = map.controlValues >> 2;
  row.length = config.controlBuses;
  return row;
}

export const busCommands: Handlers = {
  c_set: (core, args) => buses(core).set(core, args),
  c_setn: (core, args) => buses(core).setRanges(core, args, false),
  c_fill: (core, args) => buses(core).fill(core, args),

  c_get(core, args) {
    core.answer(Reply['/c_set']);
    buses(core).get(core, args, false);
  },

  c_getn(core, args) {
    core.answer(Reply['/c_setn']);
    buses(core).get(core, args, true);
  },
};
