/** What the figures' axes have in common. */

export const axis = (label: string) =>
  ({ label, labelAnchor: 'center', labelArrow: 'none', line: true }) as const;

/** At most so many of the values, evenly spaced, with the first and the last. */
export const thinned = <T>(values: readonly T[], most: number): readonly T[] =>
  values.length <= most
    ? values
    : Array.from(
        { length: most },
        (_, place) => values[Math.round((place * (values.length - 1)) / (most - 1))],
      );

/** The counts of threads to show where there is no room for all: the powers of two come first. */
export function shownCounts(counts: readonly number[], most: number): readonly number[] {
  const round = counts.filter(
    (count, place) => Number.isInteger(Math.log2(count)) || place === counts.length - 1,
  );
  return thinned(counts.length > most && round.length > 3 ? round : counts, most);
}

/** A logarithmic scale over the values, marked at the powers of two. */
export function doublings(values: readonly number[]) {
  const positive = values.filter((value) => value > 0);
  const domain = [Math.min(...positive) / 1.15, Math.max(...positive) * 1.15];
  const ticks = Array.from({ length: 21 }, (_, power) => 2 ** (power - 10)).filter(
    (it) => it >= domain[0] && it <= domain[1],
  );
  const tickFormat = (tick: number) => (tick < 1 ? `1/${1 / tick}` : String(tick));
  return { type: 'log', base: 2, domain, ticks, tickFormat } as const;
}
