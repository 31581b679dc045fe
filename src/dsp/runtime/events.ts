/** A unit's requests to the server. They go to the thread's log, which the audio thread reads after the block. */
import { Event, EventKind } from '../../memory/records.js';
import { internText } from '../../memory/statics.js';
import { target } from '../../memory/target.js';
import { type Int, i32, kernel, returnIf, select, view } from '../../wasm/index.js';
import { jobOf, synthOf, threadOf } from './context.js';

/** An address by which an event can name this text. */
export const text = (words: string): Int => i32(internText(target(), words));

/**
 * (frame, kind, argument, text, count): logs an event, and returns the address for its `count` floats.
 * Returns 0 outside a job, or if the log is full.
 * Messages may fill only half of it, so that they never crowd out a done action.
 */
export const postEvent = kernel(
  'postEvent',
  [i32, i32, i32, i32, i32],
  i32,
  (frame, kind, argument, words, count) => {
    const { start, bytes } = target().map.perThread.events;
    const thread = threadOf(frame);
    const event = view(Event, thread.eventsEnd);
    const end = event.address.add(Event.bytes).add(count.mul(4));
    const isMessage = kind.eq(EventKind.reply).or(kind.eq(EventKind.print));
    const limit = thread.address.add(select(isMessage, i32(start + bytes / 2), start + bytes));
    returnIf(count.below(bytes).not().or(end.gt(limit)).or(thread.job.eq(0)), i32(0));
    event.kind.set(kind);
    event.node.set(synthOf(frame).node);
    event.argument.set(argument);
    event.text.set(words);
    event.count.set(count);
    thread.eventsEnd.set(end);
    jobOf(frame).eventsEnd.set(end);
    return event.address.add(Event.bytes);
  },
);
