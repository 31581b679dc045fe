/** Finding and replacing NaNs and infinities. scsynth takes denormals for zero, and so never finds one. */
import { EventKind } from '../../../memory/records.js';
import { nodeOf } from '../../runtime/context.js';
import { postEvent, text } from '../../runtime/events.js';
import { setValues } from '../../vocabulary/messages.js';
import {
  type Float,
  type Int,
  f32,
  floats,
  i32,
  procedure,
  repeat,
  select,
  struct,
  ugen,
  view,
  when,
} from '../kit.js';

/** In the order of what CheckBadValues puts out. */
const CLASSES = ['normal', 'NaN', 'infinity'];
const HEADLINES = ['NaN', 'Infinite number'];

const classOf = (x: Float) => select(x.isNaN(), 1, select(x.abs().eq(Infinity), 2, 0));

const textAt = (index: Int, texts: string[]) =>
  texts.reduce((found: Int, words, i) => select(index.eq(i), i32(text(words)), found), i32(0));

/** The latest run of samples of one class. */
const Run = struct({ kind: 'i32', length: 'i32' });

/** (frame, run, samples, count, id, post): with `post` 1 prints every bad sample, and with 2 every change of class. */
const report = procedure(
  'reportBadValues',
  [i32, i32, i32, i32, f32, i32],
  (frame, address, samples, count, id, post) => {
    const run = view(Run, address);
    const print = (line: Int) => {
      const payload = postEvent(frame, EventKind.print, 0, line, 3);
      const values = [nodeOf(frame).id, id.trunc(), run.length];
      when(payload.ne(0), () => setValues(payload, '%d%d%d', values));
    };
    const news = (name: string) => `CheckBadValues: ${name} found in Synth %d, ID %d`;
    const changes = CLASSES.flatMap((name) =>
      CLASSES.map((before) => `${news(name)} (previous %d values were ${before})`),
    );
    repeat(count, (i) => {
      const kind = i32(classOf(floats(samples).at(i).get()));
      when(post.eq(1).and(kind.ne(0)), () =>
        print(
          textAt(
            kind.sub(1),
            HEADLINES.map((name) => `${name} found in Synth %d, ID: %d`),
          ),
        ),
      );
      when(post.eq(2), () => {
        when(kind.ne(run.kind), () => {
          const change = textAt(kind.mul(CLASSES.length).add(run.kind), changes);
          print(select(run.length.eq(0), textAt(kind, CLASSES.map(news)), change));
          run.kind.set(kind);
          run.length.set(0);
        });
        run.length.set(run.length.add(1));
      });
    });
  },
);

export const CheckBadValues = ugen(
  'CheckBadValues',
  { rates: 'ar kr', inputs: ['input', 'id', 'post'] },
  (u, { input, id, post }) => {
    const run = u.record(Run);
    u.uses('messages', 'write');
    when(post.ge(1), () => report(u.frame, run.address, u.samplesOf(input).address, u.length, id, i32(post)));
    return u.samples(() => classOf(input));
  },
);

export const Sanitize = ugen(
  'Sanitize',
  { rates: 'ar kr', inputs: ['input', 'replace'] },
  (u, { input, replace }) => u.samples(() => select(input.abs().lt(Infinity), input, replace)),
);
