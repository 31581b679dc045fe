import type { Input } from '../builder/signal.js';

/** Splits off the front of some inputs a list that begins with its own length. */
export function counted(inputs: readonly Input[], what: string): [list: Input[], rest: Input[]] {
  const count = inputs.at(0)?.constant;
  if (count === undefined || !Number.isInteger(count) || count < 0 || count >= inputs.length)
    throw new Error(`the length of its ${what} is not a constant that fits its inputs`);
  return [inputs.slice(1, count + 1), inputs.slice(count + 1)];
}

/** Splits off a text, which sclang gives as its length and its bytes. A zero ends it early. */
export function spelled(inputs: readonly Input[], what: string): [text: string, rest: Input[]] {
  const [letters, rest] = counted(inputs, what);
  const bytes = Uint8Array.from(letters, ({ constant }) => {
    if (constant === undefined) throw new Error(`its ${what} is not constant`);
    return constant;
  });
  return [new TextDecoder().decode(bytes).split('\0')[0], rest];
}
