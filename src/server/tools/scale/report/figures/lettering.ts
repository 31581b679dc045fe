/** Fits text into a figure. There is no font to measure with, so widths are those of a wide one. */
import { printable } from '../words.js';

export const FONT = 'Helvetica, Arial, sans-serif';

/** In ems. */
function letterWidth(letter: string): number {
  if (/[ fijlrtI.,:;()]/.test(letter)) return 0.36;
  if (/[mwMW%@]|[^ -\u052f]/u.test(letter)) return 1;
  return /\p{Lu}|[=+<>&#~^]/u.test(letter) ? 0.78 : 0.63;
}

export const widthOf = (text: string, fontSize: number): number =>
  fontSize * [...text].reduce((ems, letter) => ems + letterWidth(letter), 0);

export function fitted(text: string, fontSize: number, room: number): string {
  const whole = printable(text);
  if (widthOf(whole, fontSize) <= room) return whole;
  let used = widthOf('…', fontSize);
  return `${[...whole].filter((letter) => (used += widthOf(letter, fontSize)) <= room).join('')}…`;
}
