/** One call of a compiled plug-in's unit, with the locks and the buses that it needs. */
import {
  lockForReading,
  lockForWriting,
  unlockAfterReading,
  unlockAfterWriting,
} from '../../atomics-sync/rw-lock.js';
import { Buffer, EventKind, Fault, Life } from '../../memory/records.js';
import { internData } from '../../memory/statics.js';
import { type ViewOf, globals, target } from '../../memory/target.js';
import {
  type Int,
  addressOf,
  breakIf,
  f32,
  floats,
  i32,
  ints,
  kernel,
  procedure,
  repeat,
  returnIf,
  select,
  struct,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { imported } from '../../wasm/kernel.js';
import { CACHE_LINE } from '../../wasm/struct.js';
import { addBlock, copyBlock } from '../runtime/blocks.js';
import { openBus, readAudioBus, readControlBus } from '../runtime/buses.js';
import { jobOf, nodeOf, synthOf, threadOf } from '../runtime/context.js';
import { postEvent } from '../runtime/events.js';
import { actOnNode, findNode } from '../runtime/node-actions.js';
import { generatorOf } from '../vocabulary/random.js';
import { BusLoan, CALL_HOST, Hosted, Request, SERIAL_STATION, SERVICES, STATIONS } from './records.js';

type HostedView = ViewOf<typeof Hosted>;

/** (request, hosted, argument, message, messageBytes): 0, the kilobytes that the pool lacked, or -1 after an exception. */
const callHost = imported(CALL_HOST, [i32, i32, i32, i32, i32], i32, SERVICES);

kernel('hostedReply', [i32, i32, i32, i32], i32, (frame, id, address, count) =>
  postEvent(frame, EventKind.reply, id, address, count),
);
kernel('hostedFindNode', [i32], i32, findNode);
procedure('hostedMoveNode', [i32, i32, i32], (frame, move, id) =>
  actOnNode(
    frame,
    select(move.eq(0), i32(EventKind.pause), select(move.eq(1), i32(EventKind.resume), EventKind.free)),
    id,
  ),
);

const Station = struct({ lock: 'i32', holder: 'i32' }, CACHE_LINE);

/** A unit that pulls another is at the same station, so the thread may hold it already. */
function atStation(frame: Int, number: Int, work: () => void): void {
  const all = internData(target(), 'stations', STATIONS * Station.bytes, () => {});
  const { lock, holder } = view(Station, number.mul(Station.bytes).add(all));
  const thread = threadOf(frame).address;
  const takes = jobOf(frame)
    .concurrent.ne(0)
    .and(holder.ne(thread).or(lock.eq(0)));
  when(takes, () => {
    lockForWriting(addressOf(lock));
    holder.set(thread);
  });
  work();
  when(takes, () => {
    holder.set(0);
    unlockAfterWriting(addressOf(lock));
  });
}

/** More than any unit takes, and few enough for a thread's list of locks. */
export const MOST_LOCKED_BUFFERS = 8;

const bufferAt = (number: Int) => view(Buffer, number.mul(Buffer.bytes).add(target().map.buffers));

/**
 * Nothing says which inputs name buffers, so each allocated one that an input could name is locked, from low to
 * high. A supernova build excludes other plug-ins by itself, and so shares the lock: or all that had an input of 0
 * would take turns. `held` is room for the list.
 */
function withBuffers(hosted: HostedView, held: Int, work: () => void): void {
  const { buffers } = target().config;
  const alone = hosted.station.eq(SERIAL_STATION);
  const [count, last] = [variable(i32), variable(i32, -1)];
  when(globals().lockBuffers.ne(0).and(held.ne(0)), () =>
    repeat(MOST_LOCKED_BUFFERS, () => {
      const next = variable(i32, buffers);
      repeat(hosted.inputs, (input) => {
        const value = floats(hosted.values).at(input);
        const number = i32(value);
        when(f32(number).eq(value).and(number.gt(last)).and(number.lt(next)), () =>
          when(bufferAt(number).data.ne(0), () => next.set(number)),
        );
      });
      breakIf(next.eq(buffers));
      const lock = addressOf(bufferAt(next).lock);
      when(
        alone,
        () => lockForWriting(lock),
        () => lockForReading(lock),
      );
      ints(held).at(count).set(lock);
      count.set(count.add(1));
      last.set(next);
    }),
  );
  work();
  repeat(count, (i) => {
    const lock = ints(held).at(count.sub(1).sub(i)).get();
    when(
      alone,
      () => unlockAfterWriting(lock),
      () => unlockAfterReading(lock),
    );
  });
}

/** The unit works on copies, since a job's writes to a bus may lie in its private sums. */
function withBuses(frame: Int, hosted: HostedView, work: () => void): void {
  const eachLoan = (use: (loan: ViewOf<typeof BusLoan>, bus: Int, samples: Int) => void) =>
    repeat(hosted.busCount, (i) => {
      const address = hosted.loans.add(i.mul(BusLoan.bytes + target().map.blockBytes));
      use(view(BusLoan, address), hosted.firstBus.add(i), address.add(BusLoan.bytes));
    });
  eachLoan((loan, bus, samples) => {
    loan.age.set(readAudioBus(frame, bus, samples, 1));
    loan.control.set(readControlBus(frame, bus, false));
    loan.controlAge.set(i32(readControlBus(frame, bus, true).eq(0)));
  });
  const replaces = jobOf(frame).concurrent.eq(0);
  hosted.replaces.set(i32(replaces));
  work();
  eachLoan((loan, bus, samples) => {
    when(loan.written.ne(0), () => {
      const sum = openBus(frame, 'audio', bus, replaces).address;
      when(
        replaces,
        () => copyBlock(sum, samples),
        () => addBlock(sum, samples),
      );
    });
    when(loan.controlWritten.ne(0), () => {
      const sum = openBus(frame, 'control', bus, replaces).at(0);
      sum.set(select(replaces, loan.control, sum.add(loan.control)));
    });
  });
  hosted.busCount.set(0);
}

/**
 * (frame, hosted, name, held, request, argument, message, messageBytes): has the host serve a request. If that
 * fails, the synth ends. With 0 for `held`, no buffer is locked.
 */
export const visit = procedure(
  'visitHosted',
  [i32, i32, i32, i32, i32, i32, i32, i32],
  (frame, address, name, held, request, argument, message, messageBytes) => {
    const [hosted, { life }] = [view(Hosted, address), synthOf(frame)];
    returnIf(life.eq(Life.failed).and(request.ne(Request.destroy)));
    hosted.frame.set(frame);
    hosted.generator.set(generatorOf(frame));
    hosted.nodeId.set(nodeOf(frame).id);
    hosted.starting.set(i32(life.eq(Life.starting)));
    const outcome = variable(i32);
    const call = () => outcome.set(callHost(request, address, argument, message, messageBytes));
    atStation(frame, hosted.station.get(), () =>
      withBuses(frame, hosted, () => withBuffers(hosted, held, call)),
    );
    returnIf(outcome.eq(0));
    life.set(Life.failed);
    when(
      outcome.gt(0),
      () => postEvent(frame, EventKind.outOfMemory, outcome, name, 0),
      () => postEvent(frame, EventKind.fault, Fault.trap, 0, 0),
    );
  },
);
