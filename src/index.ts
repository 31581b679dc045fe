/** The package's whole API, which docs/api.md describes. Every later release must keep what is here working. */
import { launch } from './server/embedded/launch.js';
import { NUMBER_FLAGS, TEXT_FLAGS, parseOptions } from './server/options.js';
import { framed } from './server/transport/frames.js';

export interface CommonOptions {
  /** Input channels (`-i`). */
  readonly inputs?: number;
  /** Output channels (`-o`). */
  readonly outputs?: number;
  /** Threads that run synths (`-T`). */
  readonly threads?: number;
  /** Seeds the random generators (`--seed`). */
  readonly seed?: number;
  /** Any other flags of the command line, such as `['-m', 524288]`. */
  readonly flags?: readonly (string | number)[];
  /** Takes each line that the server prints, in place of `console.log`. */
  readonly print?: (line: string) => void;
}

export interface BootOptions extends CommonOptions {
  /** 0 takes any free port, and is the default unless there is a TCP port. */
  readonly udpPort?: number;
  readonly tcpPort?: number;
  /** By default the first that works. */
  readonly driver?: 'jack' | 'portaudio' | 'null';
  /** By default the device's. */
  readonly sampleRate?: number;
}

export interface Server {
  /** Undefined if the server does not listen on that protocol. */
  readonly udpPort: number | undefined;
  readonly tcpPort: number | undefined;
  readonly sampleRate: number;
  /** Resolves once the server has gone, after `quit` or `/quit`. Rejects if it failed, as when its device is lost. */
  readonly closed: Promise<void>;
  /** Completes open sound files and stops the server. Returns `closed`. */
  quit(): Promise<void>;
}

export interface RenderOptions extends CommonOptions {
  /** The path of a score file; or encoded OSC bundles in order of time, whose time tags count from 0. */
  readonly score: string | readonly Uint8Array[];
  /** The path of the sound file to write. */
  readonly output: string;
  /** The path of a sound file that feeds the input buses. */
  readonly input?: string;
  /** 48000 by default. */
  readonly sampleRate?: number;
  /** `'wav'` by default. */
  readonly header?: string;
  /** `'float'` by default. */
  readonly format?: string;
  /** Ends the render early. The output is then a valid file as far as it got. */
  readonly signal?: AbortSignal;
}

export interface RenderResult {
  /** The length of the output. */
  readonly seconds: number;
  /** The largest size of a sample, where 1 is full scale. */
  readonly peak: number;
}

const FLAGS = { ...NUMBER_FLAGS, ...TEXT_FLAGS };

/** The command line that says the same, so that both are checked by the same rules. */
function commandLine(
  options: CommonOptions,
  more: { [Name in keyof typeof FLAGS]?: string | number },
): string[] {
  const { inputs, outputs, threads, seed, flags = [] } = options;
  const named = Object.entries({ inputs, outputs, threads, seed, ...more }).flatMap(([name, value]) =>
    value === undefined ? [] : [FLAGS[name as keyof typeof FLAGS].flag, value],
  );
  return [...named, ...flags].map(String);
}

/** Starts a live server on threads of its own. Resolves once it takes commands. */
export async function boot(options: BootOptions = {}): Promise<Server> {
  const { tcpPort, udpPort = tcpPort === undefined ? 0 : undefined, driver, sampleRate } = options;
  const settings = parseOptions(commandLine(options, { udpPort, tcpPort, driver, sampleRate }));
  if (settings.render) throw new Error('boot takes no -N: call render');
  const { print = console.log } = options;
  return new Promise((resolve, reject) => {
    const { ended, stop } = launch(settings, print, (booted) => {
      const closed = ended.then(() => {});
      // Left unhandled, a lost device would end the whole program.
      closed.catch((error: Error) => print(`The server has stopped: ${error.message}`));
      resolve({ ...booted, closed, quit: () => (stop(), closed) });
    });
    ended.catch(reject);
  });
}

/** Renders a score to a sound file on threads of its own. Resolves once the file is complete. */
export async function render(options: RenderOptions): Promise<RenderResult> {
  const { input, output, sampleRate = 48000, header = 'wav', format = 'float', signal } = options;
  signal?.throwIfAborted();
  if (typeof output !== 'string') throw new TypeError('output must be a path');
  const score = typeof options.score === 'string' ? options.score : joinBundles(options.score);
  // The files are filled in afterwards, since a command line has no way to hold bundles, or an input named _.
  const settings = parseOptions([...commandLine(options, {}), '-N', '', '', '', `${sampleRate}`, '', '']);
  const job = { score, input, output, sampleRate, header, format };
  const { ended, stop } = launch({ ...settings, render: job }, options.print ?? console.log);
  signal?.addEventListener('abort', stop);
  const rendered = await ended.finally(() => signal?.removeEventListener('abort', stop));
  signal?.throwIfAborted();
  return rendered as RenderResult;
}

function joinBundles(bundles: unknown): Uint8Array {
  if (Array.isArray(bundles) && bundles.every((bundle) => bundle instanceof Uint8Array))
    return Buffer.concat(bundles.map(framed));
  throw new TypeError('score must be a path, or an array of encoded OSC bundles');
}
