/** The command line: scsynth's flags, supernova's `-T` and `-C`, and a few long options. */
import { availableParallelism } from 'node:os';
import { UserError } from './user-error.js';

interface NumberFlag {
  readonly flag: string;
  readonly about: string;
  readonly least: number;
  readonly most: number;
  readonly initial?: number;
}

interface TextFlag {
  readonly flag: string;
  readonly value: string;
  readonly about: string;
  readonly initial?: string;
}

const MOST_THREADS = 64;

const numeric = <D extends number | undefined>(flag: string, about: string, range: number[], initial: D) => ({
  flag,
  about,
  least: range[0],
  most: range[1],
  initial,
});

export const NUMBER_FLAGS = {
  udpPort: numeric('-u', 'UDP port; 0 takes any free one', [0, 65535], undefined),
  tcpPort: numeric('-t', 'TCP port; 0 takes any free one', [0, 65535], undefined),
  maxLogins: numeric('-l', 'most notified clients, and most TCP connections', [1, 4096], 64),
  threads: numeric('-T', 'audio threads', [1, MOST_THREADS], Math.min(availableParallelism(), MOST_THREADS)),
  inputs: numeric('-i', 'input channels', [0, 1024], 8),
  outputs: numeric('-o', 'output channels', [0, 1024], 8),
  sampleRate: numeric('-S', "sample rate; 0 takes the device's", [0, 1_536_000], 0),
  period: numeric('-Z', "hardware buffer size in frames; 0 takes the device's", [0, 65536], 0),
  blockSize: numeric('-z', 'block size', [1, 16384], 64),
  systemClock: numeric('-C', 'time tags follow the wall clock (1) or the sample clock (0)', [0, 1], 1),
  audioBuses: numeric('-a', 'audio buses', [1, 2 ** 20], 1024),
  controlBuses: numeric('-c', 'control buses', [1, 2 ** 24], 16384),
  buffers: numeric('-b', 'sample buffers', [1, 2 ** 22], 1024),
  nodes: numeric('-n', 'most nodes', [1, 2 ** 20], 8192),
  defs: numeric('-d', 'most SynthDefs', [1, 2 ** 16], 8192),
  poolKilobytes: numeric('-m', 'real-time memory in kilobytes', [64, 2 ** 21], 262144),
  wires: numeric('-w', 'wire buffers; at least 1024 are always there', [1, 2 ** 16], 64),
  generators: numeric('-r', 'random generators', [1, 2 ** 16], 64),
  loadDefs: numeric('-D', 'load the default SynthDef folder (1 or 0)', [0, 1], 1),
  verbosity: numeric('-V', '-1 hides information, -2 also errors and Poll', [-(2 ** 31), 2 ** 31], 0),
  rendezvous: numeric('-R', 'accepted and ignored: nothing is published to Zeroconf', [0, 1], undefined),
  seed: numeric(
    '--seed',
    'seed of the random generators, for repeatable renders',
    [0, 2 ** 32 - 1],
    undefined,
  ),
} satisfies Record<string, NumberFlag>;

export const TEXT_FLAGS = {
  bindAddress: {
    flag: '-B',
    value: 'ADDRESS',
    about: 'address to listen on; 0.0.0.0 opens the server to the network',
    initial: '127.0.0.1',
  },
  password: { flag: '-p', value: 'PASSWORD', about: 'what a TCP client must send first' },
  restrictedPath: { flag: '-P', value: 'FOLDER', about: 'keep commands from files outside this folder' },
  driver: {
    flag: '--driver',
    value: 'NAME',
    about: 'jack, portaudio or null; by default the first that works',
  },
  device: {
    flag: '-H',
    value: 'NAME',
    about: 'audio device, or two: input and output; for JACK, [SERVER:]CLIENT',
  },
  pluginPath: { flag: '-U', value: 'PATHS', about: 'folders of plug-ins, with : between them' },
  inputStreams: { flag: '-I', value: 'STREAMS', about: 'accepted and ignored: clients pass it on macOS' },
  outputStreams: { flag: '-O', value: 'STREAMS', about: 'accepted and ignored, as -I is' },
  safetyClip: { flag: '-s', value: 'LEVEL', about: 'accepted and ignored: sclang passes it on macOS' },
} satisfies Record<string, TextFlag>;

/** scsynth rounds these up to a power of two, and clients can tell. */
export const ROUNDED = ['maxLogins', 'blockSize', 'buffers', 'nodes', 'defs'] as const;

export const RENDER_ARGUMENTS = ['SCORE', 'INPUT', 'OUTPUT', 'RATE', 'HEADER', 'FORMAT'];

export interface Render {
  /** A path, or what the file would hold. */
  readonly score: string | Uint8Array;
  readonly input: string | undefined;
  readonly output: string;
  readonly sampleRate: number;
  readonly header: string;
  readonly format: string;
}

type Values<Flags, T> = { readonly [K in keyof Flags]: Flags[K] extends { initial: T } ? T : T | undefined };

export type Options = Values<typeof NUMBER_FLAGS, number> &
  Values<typeof TEXT_FLAGS, string> & {
    readonly lockMemory: boolean;
    readonly autoParallel: boolean;
    readonly watchPlugins: boolean;
    /** The second name of `-H INPUT OUTPUT`. */
    readonly outputDevice: string | undefined;
    readonly render: Render | undefined;
  };

export function parseNumber({ flag, least, most }: Omit<NumberFlag, 'about'>, text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new UserError(`${flag} takes a whole number from ${least} to ${most}, not '${text}'`);
}

function parseRender([score, input, output, rate, header, format]: string[]): Render {
  const sampleRate = parseNumber({ ...NUMBER_FLAGS.sampleRate, flag: "-N's RATE", least: 1 }, rate);
  return { score, input: input === '_' ? undefined : input, output, sampleRate, header, format };
}

export function parseOptions(args: readonly string[]): Options {
  const flags: [string, NumberFlag | TextFlag][] = Object.entries({ ...NUMBER_FLAGS, ...TEXT_FLAGS });
  const values: Record<string, unknown> = { lockMemory: false, autoParallel: true, watchPlugins: false };
  for (const [name, { initial }] of flags) values[name] = initial;

  const rest = args.flatMap((word) => /^(--[a-z-]+)=(.*)$/s.exec(word)?.slice(1) ?? [word]);
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const known = flags.find(([, { flag }]) => flag === word);
    if (word === '-L') values.lockMemory = true;
    else if (word === '--no-auto-parallel') values.autoParallel = false;
    else if (word === '--watch-plugins') values.watchPlugins = true;
    else if (word === '-N') {
      if (rest.length < RENDER_ARGUMENTS.length)
        throw new UserError(`-N takes ${RENDER_ARGUMENTS.join(' ')}`);
      values.render = parseRender(rest.splice(0, RENDER_ARGUMENTS.length));
    } else if (known) {
      const [name, flag] = known;
      const text = rest.shift();
      if (text === undefined) throw new UserError(`${word} needs a value (${flag.about})`);
      values[name] = 'least' in flag ? parseNumber(flag, text) : text;
      if (word === '-H' && rest[0]?.startsWith('-') === false) values.outputDevice = rest.shift();
    } else throw new UserError(`unknown option '${word}'; --help lists the options`);
  }

  for (const name of ROUNDED) values[name] = 2 ** Math.ceil(Math.log2(Number(values[name])));
  const options = values as Options;
  if (!options.render && options.udpPort === undefined && options.tcpPort === undefined) {
    throw new UserError('give -u PORT or -t PORT to play live, or -N to render a score; --help says more');
  }
  if (options.inputs + options.outputs > options.audioBuses) {
    throw new UserError(
      `-a ${options.audioBuses} is too few audio buses for -i ${options.inputs} and -o ${options.outputs}`,
    );
  }
  return options;
}

export function seedOf(options: Options): number {
  return (options.seed ?? Date.now() ^ (process.pid << 16)) | 0;
}

/** For a tool: what a live server would make of these flags. */
export const serverOptions = (flags: readonly string[]): Options => parseOptions(['-u', '0', ...flags]);
