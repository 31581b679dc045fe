/** All the ways of presenting what `kilonova scale` has found. */
export { csvOf } from './csv.js';
export { htmlOf } from './page.js';
export { tableOf } from './terminal.js';
export { traceOf } from './trace.js';
