/** The command line of `kilonova scale`. */
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { NUMBER_FLAGS, parseNumber, serverOptions } from '../../options.js';
import { UserError, messageOf } from '../../user-error.js';
import { PEERS } from './peers.js';
import type { Settings } from './results.js';
import { BUILT_IN, MOST_VOICES } from './workloads.js';

export const HELP = `kilonova scale [WORKLOAD...] [OPTIONS] [-- SERVER FLAGS]

Measures what more threads buy a piece, and predicts it for up to 64 cores.
A workload is a score, a SynthDef file, or one of ${Object.keys(BUILT_IN).join(', ')} (by default, all of those).

  --threads 1,2,4     counts of threads (default: the powers of two, up to all cores)
  --block-sizes 64    block sizes
  --voices 256        counts of voices, for a def or a built-in workload
  --repeats 5         how often each is measured
  --seconds S         how much sound each repeat measures (default: 3, or the whole of a score)
  --sample-rate 48000
  --against LIST      also time ${PEERS.join(', ')}
  --out NAME          write NAME.html, NAME.csv and NAME.json (default: scale-DATE-TIME)
  --trace FILE        also write a trace for Perfetto`;

/** The server's flags that a trial sets itself. */
const OWN_FLAGS = { '-T': '--threads', '-z': '--block-sizes', '-S': '--sample-rate', '-N': 'a workload' };

export interface ScaleOptions extends Settings {
  readonly workloads: readonly string[];
  readonly voices: readonly number[] | undefined;
  readonly seconds: number | undefined;
  readonly peers: readonly string[];
  readonly out: string | undefined;
  readonly trace: string | undefined;
  readonly serverFlags: readonly string[];
}

const rising = (values: number[]) => [...new Set(values)].sort((a, b) => a - b);

function list(flag: string, text: string, least: number, most: number): number[] {
  return rising(text.split(',').map((word) => parseNumber({ flag, least, most }, word)));
}

function usualThreads(): string {
  const most = Math.min(availableParallelism(), NUMBER_FLAGS.threads.most);
  return [...Array.from({ length: Math.log2(most) + 1 }, (_, power) => 2 ** power), most].join();
}

function split(args: string[]) {
  const text = { type: 'string' } as const;
  const options = {
    threads: { ...text, default: usualThreads() },
    'block-sizes': { ...text, default: '64' },
    'sample-rate': { ...text, default: '48000' },
    repeats: { ...text, default: '5' },
    ...{ voices: text, seconds: text, against: text, out: text, trace: text },
  };
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UserError(`${messageOf(error).split(/\.\s/)[0]}; kilonova scale --help lists the options`);
  }
}

export function parseScaleOptions(args: readonly string[]): ScaleOptions {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const { values, positionals } = split(args.slice(0, end));
  const serverFlags = args.slice(end + 1);
  for (const [flag, instead] of Object.entries(OWN_FLAGS))
    if (serverFlags.includes(flag)) throw new UserError(`scale sets ${flag} itself: give ${instead}`);
  serverOptions(serverFlags);

  const blockSizes = list('--block-sizes', values['block-sizes'], 1, NUMBER_FLAGS.blockSize.most);
  const odd = blockSizes.find((size) => !Number.isInteger(Math.log2(size)));
  if (odd) throw new UserError(`--block-sizes takes powers of two, not ${odd}`);
  const seconds = values.seconds === undefined ? undefined : Number(values.seconds);
  if (seconds !== undefined && !(seconds > 0 && seconds <= 3600))
    throw new UserError(`--seconds takes a number above 0 and up to 3600, not '${values.seconds}'`);
  const peers = [...new Set(values.against?.split(','))];
  const stranger = peers.find((name) => !PEERS.includes(name));
  if (stranger !== undefined)
    throw new UserError(`--against takes ${PEERS.join(' and ')}, not '${stranger}'`);

  return {
    arguments: args,
    workloads: positionals.length > 0 ? positionals : Object.keys(BUILT_IN),
    // Every speed-up is against one thread.
    threads: rising([1, ...list('--threads', values.threads, 1, NUMBER_FLAGS.threads.most)]),
    blockSizes,
    voices: values.voices === undefined ? undefined : list('--voices', values.voices, 1, MOST_VOICES),
    repeats: parseNumber({ flag: '--repeats', least: 1, most: 1000 }, values.repeats),
    sampleRate: parseNumber(
      { ...NUMBER_FLAGS.sampleRate, flag: '--sample-rate', least: 1 },
      values['sample-rate'],
    ),
    seconds,
    peers,
    out: values.out,
    trace: values.trace,
    serverFlags,
  };
}
