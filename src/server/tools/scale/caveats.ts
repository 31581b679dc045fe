/** What a reader must know before trusting the figures. */
import type { Experiment, Machine, Settings } from './results.js';

const NOTABLE_STEAL = 0.02;
const NOTABLE_RANGE = 0.25;

const percent = (share: number) => `${Math.round(100 * share)} %`;

/** `stolen` is the share of the cores' time that a virtual machine's host has kept from them. */
export function caveats(
  machine: Machine,
  settings: Settings,
  experiments: readonly Experiment[],
  stolen: number,
): string[] {
  const crowded = settings.threads.filter((threads) => threads > machine.cores);
  const range = Math.max(
    ...experiments.flatMap(({ measurements }) =>
      measurements.map(({ throughput: { median, least, most } }) => (most - least) / median),
    ),
  );
  return [
    crowded.length > 0 &&
      `The machine has ${machine.cores} cores, so the threads had to share them at ${crowded.join(', ')} threads. Those counts do not check the prediction.`,
    settings.threads.includes(machine.cores) &&
      `At ${machine.cores} threads no core is spare. Trials have no real-time priority, so whatever else runs then adds to the slowest blocks.`,
    stolen > NOTABLE_STEAL &&
      `This is a virtual machine, whose host kept its cores waiting for ${percent(stolen)} of the time. That lengthens the slowest blocks, and lowers the most voices.`,
    range > NOTABLE_RANGE &&
      `The throughputs of repeats lie up to ${percent(range)} of their median apart. An idle machine, or more --repeats and --seconds, would give steadier figures.`,
    !machine.nativeAddon &&
      'The native addon is not built, so clocks, waking and subnormal numbers cost more than with it.',
  ].filter((note) => note !== false);
}
