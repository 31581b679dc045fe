/** Words and replies from a unit. They leave the server after the block. */
import { EventKind } from '../../memory/records.js';
import {
  type BoolLike,
  type FloatLike,
  type Int,
  type IntLike,
  bool,
  floats,
  i32,
  ints,
  when,
} from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';
import { postEvent, text } from '../runtime/events.js';

/** Fills in an event's values: integers where `line` has `%d`, and otherwise floats. */
export function setValues(payload: Int, line: string, values: readonly FloatLike[]): void {
  const marks = line.replaceAll('%%', '').match(/%[dg]/g) ?? [];
  values.forEach((value, i) => {
    if (marks[i] === '%d') ints(payload).at(i).set(i32(value));
    else floats(payload).at(i).set(value);
  });
}

function post(u: Unit, kind: number, argument: IntLike, words: string, values: readonly FloatLike[]): void {
  const payload = postEvent(u.frame, kind, argument, text(words), values.length);
  when(payload.ne(0), () => setValues(payload, kind === EventKind.print ? words : '', values));
}

/** Sends notified clients `address nodeID id values...`. */
export function reply(u: Unit, address: string, id: IntLike, values: readonly FloatLike[]): void {
  u.uses('messages', 'write');
  post(u, EventKind.reply, id, address, values);
}

/** A user's words, made safe to stand in a line for `print`. */
export const asText = (words: string): string => words.replaceAll('%', '%%');

/** Prints a line, in which `%g` stands for the next value, `%d` for it as an integer, and `%%` for `%`. */
export function print(u: Unit, line: string, ...values: FloatLike[]): void {
  u.uses('messages', 'write');
  post(u, EventKind.print, 0, line, values);
}

/** Prints a line about the unit the first time that the condition holds. */
export function warnOnce(u: Unit, condition: BoolLike, line: string, ...values: FloatLike[]): void {
  const warned = u.state(bool);
  when(warned.not().and(condition), () => {
    warned.set(true);
    post(u, EventKind.print, 0, `${u.name}: ${line}`, values);
  });
}
