/** How every form of the report writes numbers and names. */
import type { Experiment, Machine, PathPart, Results, Settings } from '../results.js';

/** Escapes what would steer a terminal, reorder a line or be refused by XML. */
export const printable = (text: string): string =>
  text.toWellFormed().replace(/[\p{Cc}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu, encodeURIComponent);

/** To three digits, or to the unit. */
export const rounded = (value: number): string => (value >= 99.95 ? value.toFixed(0) : value.toPrecision(3));
export const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
export const percent = (share: number, decimals = 0): string => `${(100 * share).toFixed(decimals)}\u00a0%`;
export const signedPercent = (share: number): string =>
  `${share < 0 ? '−' : '+'}${percent(Math.abs(share), 1)}`;
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const conditionsOf = ({ voices, blockSize }: Experiment): string =>
  `${voices === null ? '' : `${counted(voices, 'voice')}, `}blocks of ${blockSize}`;
export const nameOf = (experiment: Experiment): string =>
  `${experiment.workload} (${conditionsOf(experiment)})`;

export const STAGES = { commands: 'commands and output', planning: 'planning', summing: 'summing buses' };

export function partName({ kind, def, nodes }: PathPart): string {
  if (kind !== 'synths') return STAGES[kind];
  return nodes.length > 0 ? `${def} (${nodes.length > 1 ? 'nodes' : 'node'} ${nodes.join(', ')})` : def;
}

const quoted = (word: string) => (/^[\w.,/:=+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
export const commandLine = (settings: Settings): string =>
  ['kilonova', 'scale', ...settings.arguments].map(quoted).join(' ');

export const versionsOf = ({ versions }: Machine): string =>
  Object.entries(versions)
    .map((entry) => entry.join(' '))
    .join(', ');

/** The machine and the settings. */
export const setUpOf = ({ date, machine, settings }: Results): Record<string, string> => ({
  Processor: `${machine.processor}, ${counted(machine.cores, 'core')}`,
  Memory: `${(machine.memoryBytes / 2 ** 30).toFixed(1)} GiB`,
  System: machine.system,
  Software: `${versionsOf(machine)}; ${machine.nativeAddon ? 'with' : 'without'} the native addon`,
  Threads: settings.threads.join(', '),
  'Block sizes': `${settings.blockSizes.join(', ')} samples at ${settings.sampleRate} Hz`,
  Repeats: String(settings.repeats),
  Date: date,
  Command: commandLine(settings),
});
