/** The parts of the page that are the same for all results. */
import { markup } from './markup.js';

export const STYLE = markup`<style>
html { color: #1a1a1a; background: #fff; font: 16px/1.5 Charter, Georgia, serif; }
body { max-width: 860px; margin: 3rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.8rem; line-height: 1.2; margin: 0; }
h2 { font-size: 1.2rem; margin: 2.2rem 0 0.6rem; break-after: avoid; }
header p { margin-top: 0.4rem; color: #555; }
li { margin: 0.3rem 0; }
a { color: #0072b2; white-space: nowrap; }
figure { margin: 1.5rem 0 2rem; }
figure > svg { display: block; max-width: 100%; height: auto; margin: auto; }
figcaption { font-size: 0.88rem; margin: 0.4rem 0; }
.rows { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; border-block: 1.5px solid; }
table { font: 0.8rem/1.35 Helvetica, Arial, sans-serif; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.5rem; text-align: right; vertical-align: top; white-space: pre; }
thead th { vertical-align: bottom; border-bottom: 1px solid; }
tbody + tbody { border-top: 1px solid #ccc; }
tbody th { font-weight: normal; }
.words { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 6rem; }
small { color: #555; }
dl { display: grid; grid-template-columns: fit-content(35%) minmax(0, 1fr); gap: 0.2rem 1.2rem; font-size: 0.92rem; }
dt { font-weight: bold; overflow-wrap: anywhere; }
dd { margin: 0; }
@media print { body { margin: 0; } a[download] { display: none; } figure { break-inside: avoid; } }
</style>`;

export const METHOD = markup`<p>Each repeat is a fresh process that renders the score offline, block after block,
without pauses or an audio device. The cost of waking threads for a live period is therefore not included. The counts
of threads take turns within each round of repeats. Start-up, compiling, slow commands, decoding the score and a
warm-up are left out.</p>
<p><i>Throughput</i> is seconds of sound per second of computing. <i>Speed-up</i> is throughput over that of kilonova
on one thread in the same round, and <i>efficiency</i> is the median speed-up per thread. The <i>deadline</i> is the
length of a block's sound. <i>Most voices</i> is the greatest count, found by a search, with which 99&nbsp;% of the
blocks met the deadline. Time shares, timelines and job costs come from separate profiled runs. A peer is timed as a
whole process, less the time of the same score cut off after its warm-up.</p>
<p>The <i>prediction</i> replays job graphs measured on one thread in a simulation of the scheduler. It ignores caches,
memory bandwidth and shared cores. Its <i>limit</i> is a block's time on one thread over that of its critical path.</p>`;
