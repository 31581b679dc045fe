/** Why a fast command can fail. The audio thread sends a code and an integer; the control thread words them. */
import { LIMITS, PLUGIN_LIMITS, beyond } from '../../limits.js';
import type { Config } from '../../memory/memory-map.js';
import { numbered } from './commands.js';

interface Context {
  readonly config: Config;
  readonly text: (symbol: number) => string;
}

// Each starts with scsynth's own words, where it has any, since some clients look for them.
const WORDINGS = {
  wrongType: () => 'wrong argument type',
  nodeNotFound: (id) => `Node ${id} not found`,
  groupNotFound: (id) => `Group ${id} not found`,
  synthNotFound: (id) => `Node ${id} not found: it is a group, not a synth`,
  defNotFound: (name, { text }) => `SynthDef not found: ${text(name)}`,
  duplicateId: (id) => `duplicate node ID ${id}`,
  reservedId: (id) => `negative node IDs are reserved: ${id}`,
  addAction: (action) => `unknown add action ${action}`,
  rootGroup: () => 'the root group cannot be moved, replaced or given a sibling',
  intoItself: (id) => `Node ${id} cannot move into itself`,
  tooManyNodes: (_, { config }) => `too many nodes: the limit is ${config.nodes}; raise it with -n`,
  poolFull: (bytes, { config }) =>
    `out of real time memory: ${Math.ceil(bytes / 1024)} kB asked of a pool of ${config.poolBytes / 1024} kB; raise it with -m`,
  queueFull: () => `too many bundles are waiting: ${beyond(LIMITS.waitingBundles)}`,
  tooMuchWork: () => `the rest of the packet was not carried out: ${beyond(LIMITS.packetSteps)}`,
  busRange: (index, { config }) =>
    `index out of range: control bus ${index} of ${config.controlBuses}; raise the number with -c`,
  bufferRange: (index, { config }) => bufferRange(index, config),
  sampleRange: (index) => `index out of range: the buffer has no sample ${index}`,
  emptyRange: (count) => `index out of range: a range of ${count} values`,
  replyTooLong: () => `the reply is one of too many, or too long: ${beyond(LIMITS.packetValues)}`,
  noThreads: (count) => `at least 1 thread must be active, not ${count}`,
  unitCommand: (index) => `unit ${index} has no such command`,
  tooManyUnitCommands: () =>
    `the synth has yet to take its last commands: ${beyond(PLUGIN_LIMITS.unitCommands)}`,
} satisfies Record<string, (detail: number, context: Context) => string>;

const NAMES = Object.keys(WORDINGS) as (keyof typeof WORDINGS)[];

export const Failure = numbered(NAMES);

export function bufferRange(index: number, { buffers }: Config): string {
  return `index out of range: buffer ${index} of ${buffers}; raise the number with -b`;
}

export function wordFailure(failure: number, detail: number, context: Context): string {
  return WORDINGS[NAMES[failure]](detail, context);
}
