/** Reads the TAP of a test run. Prints a line for each file, all the output of those that failed, and the totals. */
import { createInterface } from 'node:readline';

let lines = [];
let totals;
for await (const line of createInterface({ input: process.stdin })) {
  lines.push(line);
  totals = /^# \{ total: .*\}$/.exec(line)?.[0] ?? totals;
  if (!/^(not )?ok /.test(line)) continue;
  console.log(line.startsWith('ok') ? line : lines.filter((text) => !/^\s+ok /.test(text)).join('\n'));
  lines = [];
}
console.log(lines.join('\n'));

const count = (name) => new RegExp(`${name}: (\\d+)`).exec(totals ?? '')?.[1] ?? 0;
console.log(`${count('pass')} passed, ${count('fail')} failed, ${count('skip')} skipped`);
