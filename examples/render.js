/** Renders four bells to a WAV file: node examples/render.js [FILE] */
import { readFileSync } from 'node:fs';
import { render } from 'kilonova';
import { Bundle, encode } from 'node-osc';

/** node-osc counts time from 1970, and a score from OSC's own zero in 1900. */
const at = (seconds, ...messages) => encode(new Bundle(seconds - 2208988800, ...messages));

const instruments = readFileSync(new URL('demo/instruments.scsyndef', import.meta.url));
const bells = [440, 550, 660, 880].map((freq, i) => at(i / 4, ['/s_new', 'bell', -1, 0, 0, 'freq', freq]));

const output = process.argv[2] ?? 'bells.wav';
const { seconds, peak } = await render({
  score: [at(0, ['/d_recv', instruments]), ...bells, at(3, ['/g_freeAll', 0])],
  output,
  outputs: 2,
});
console.log(`${output} lasts ${seconds.toFixed(1)} s, and peaks at ${peak.toFixed(2)}`);
