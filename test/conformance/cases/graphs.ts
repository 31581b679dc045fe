// UGens in combination. `npm run graphs` tries more seeds.
import { randomGraph } from '../graphs/random-graph.js';
import type { Family } from '../index.js';

export default Array.from({ length: 40 }, (_, seed) => randomGraph(seed)) satisfies Family;
