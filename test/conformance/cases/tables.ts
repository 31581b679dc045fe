import { everyRate, kr, sweep, type Family } from '../index.js';

export default [
  [3, 7].map((count) => [
    everyRate(
      'Select',
      {
        which: sweep(-1, count + 1),
        array: ({ sweep }) => Array.from({ length: count }, (_, i) => sweep('ar', i, i + 1)),
      },
      { label: `of ${count}`, otherClocks: count > 3 },
    ),
    {
      name: `Select of ${count} constants`,
      signals: ({ sweep }) =>
        [sweep('kr', -1, count + 1), -1e10, 0.99, 1, 1e9, 1e10].map((which) =>
          kr('Select', which, ...Array.from({ length: count }, (_, i) => i + 1)),
        ),
    },
  ]),
] satisfies Family;
