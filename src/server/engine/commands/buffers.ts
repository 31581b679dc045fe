/** The fast commands on buffers. No job runs between blocks, so they take no locks. */
import { Buffer } from '../../../memory/records.js';
import { Failure } from '../../protocol/failures.js';
import { Reply } from '../../protocol/words.js';
import type { Arguments } from '../arguments.js';
import type { Core, Handler, Handlers } from '../core.js';
import { Row } from './row.js';

const row = new Row(Failure.sampleRange);
const bits = new Int32Array(new ArrayBuffer(4));
const float = new Float32Array(bits.buffer);
const rate = new Float64Array(1);

/** The buffer with this number; or 0, having failed. */
function find(core: Core, index: number): number {
  if (index >= 0 && index < core.config.buffers) return core.map.buffers + index * Buffer.bytes;
  core.fail(Failure.bufferRange, index);
  return 0;
}

const rateIndex = (buffer: number) => (buffer + Buffer.sampleRate.offset) >> 3;

function onSamples(act: (core: Core, args: Arguments, index: number) => void): Handler {
  return (core, args) => {
    const index = args.int();
    const buffer = find(core, index);
    if (buffer === 0) return;
    row.start = core.heap.get(buffer, Buffer.data) >>> 2;
    row.length = core.heap.get(buffer, Buffer.samples);
    act(core, args, index);
  };
}

export const bufferCommands: Handlers = {
  b_set: onSamples((core, args) => row.set(core, args)),
  b_setn: onSamples((core, args) => row.setRanges(core, args, true)),
  b_fill: onSamples((core, args) => row.fill(core, args)),

  b_get: onSamples((core, args, index) => {
    core.answer(Reply['/b_set']).int(index);
    row.get(core, args, false);
  }),

  b_getn: onSamples((core, args, index) => {
    core.answer(Reply['/b_setn']).int(index);
    row.get(core, args, true);
  }),

  b_query(core, args) {
    const { heap } = core;
    const reply = core.answer(Reply['/b_info']);
    while (args.remaining > 0) {
      const index = args.int();
      const buffer = find(core, index);
      if (buffer === 0) return;
      reply.int(index).int(heap.get(buffer, Buffer.frames)).int(heap.get(buffer, Buffer.channels));
      reply.float(heap.f64, rateIndex(buffer));
    }
    core.sendAnswer();
  },

  b_setSampleRate(core, args) {
    const index = args.int();
    const buffer = find(core, index);
    if (buffer === 0) return;
    const { f64 } = core.heap;
    bits[0] = args.floatBits();
    rate[0] = float[0] > 0 ? float[0] : core.config.sampleRate;
    // The control thread keeps a copy, so the rate changes only if that can be told.
    if (core.replies.begin(Reply.bufferRate).int(index).float(rate, 0).send())
      f64[rateIndex(buffer)] = rate[0];
    else core.fail(Failure.replyTooLong);
    core.host?.bufferChanged(index);
  },

  /** Number, data, frames, channels, the two words of the sample rate, and the stream. */
  installBuffer(core, args) {
    const { heap } = core;
    const index = args.int();
    const buffer = find(core, index);
    heap.set(buffer, Buffer.data, args.int());
    heap.set(buffer, Buffer.frames, args.int());
    heap.set(buffer, Buffer.channels, args.int());
    heap.set(buffer, Buffer.samples, heap.get(buffer, Buffer.frames) * heap.get(buffer, Buffer.channels));
    heap.set(buffer, Buffer.coordinates, 0);
    heap.i32[2 * rateIndex(buffer)] = args.int();
    heap.i32[2 * rateIndex(buffer) + 1] = args.int();
    heap.set(buffer, Buffer.stream, args.int());
    core.host?.bufferChanged(index);
  },
};
