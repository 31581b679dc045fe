/** The `kilonova` command. Each mode is imported only when chosen, since start-up time counts. */
import { setTimeout as sleep } from 'node:timers/promises';
import { dropInheritedPriority } from './inherited-priority.js';
import { Log } from './log.js';
import { type Options, parseOptions } from './options.js';
import { UserError } from './user-error.js';

/** How long a live server that has closed its files and its device waits for its threads. */
const EXIT_SECONDS = 2;

interface Subcommand {
  /** Its name, then its arguments. */
  readonly usage: string;
  readonly about: string;
  /** Whether it answers --help itself, at more length. */
  readonly hasHelp?: boolean;
  readonly run: (args: string[]) => Promise<void>;
}

const SUBCOMMANDS: readonly Subcommand[] = [
  {
    usage: 'scale [WORKLOAD...]',
    about: 'measure what more threads buy a score or a def; scale --help says more',
    hasHelp: true,
    run: async (args) => (await import('./tools/scale/index.js')).scale(args),
  },
  {
    usage: 'top [OPTIONS]',
    about: "watch a running server's threads, pools and nodes; top --help says more",
    hasHelp: true,
    run: async (args) => (await import('./tools/top/index.js')).top(args),
  },
  {
    usage: 'inspect FILE [OPTIONS]',
    about: "show a SynthDef file's units, and how they are fused and vectorised",
    run: async (args) => (await import('./tools/inspect.js')).inspect(args),
  },
  {
    usage: 'ugens [-U PATHS]',
    about: 'list the UGens',
    run: async (args) => (await import('./tools/ugens.js')).ugens(args),
  },
  {
    usage: 'plugin new NAME',
    about: 'write a TypeScript plug-in, with its sclang class and a test, into the new folder NAME',
    run: async (args) => (await import('./tools/plugin.js')).plugin(args),
  },
  {
    usage: 'install-sclang [--remove] [FOLDER]',
    about: "copy the class extension into sclang's extensions, or into FOLDER",
    run: async (args) => (await import('./tools/install-sclang/index.js')).installSclang(args),
  },
  {
    usage: 'doctor [OPTIONS]',
    about: 'check the driver, real-time rights, sclang and plug-ins, for a server with these options',
    run: async (args) => (await import('./tools/doctor/index.js')).doctor(args),
  },
  {
    usage: 'devices',
    about: 'list the audio drivers and their devices',
    run: async () => console.log(await (await import('./drivers/index.js')).describeDevices()),
  },
];

/** Plays or renders, until the end or a signal. A second signal kills at once. */
async function run(options: Options): Promise<void> {
  // Some clients take anything on standard error for a crash.
  const log = new Log(options.verbosity, (text) => process.stdout.write(`${text}\n`));
  // The work goes on if whoever read our output has gone.
  process.stdout.on('error', () => {});
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => stop.abort(name));
  if (!options.render) {
    const [{ serve }, { exitWithin }] = await Promise.all([import('./live/serve.js'), import('./native.js')]);
    process.on('exit', (status) => exitWithin(EXIT_SECONDS, status));
    return serve(options, log, stop.signal);
  }

  const { render } = await import('./offline/render.js');
  await render(options, options.render, { log, stop: stop.signal, drawsBar: process.stdout.isTTY });
  // A shell must see that the render was cut short.
  if (!stop.signal.aborted) return;
  process.kill(process.pid, stop.signal.reason as string);
  // The signal may take a turn of the event loop to act, if a preloaded module listens for it.
  await sleep(1000);
}

async function main(args: string[]): Promise<void> {
  const warning = await dropInheritedPriority();
  if (warning) console.log(warning);
  const subcommand = SUBCOMMANDS.find(({ usage }) => usage.split(' ')[0] === args[0]);
  const wantsHelp = args.includes('-h') || args.includes('--help');
  if (subcommand && wantsHelp && !subcommand.hasHelp)
    return console.log(`Usage: kilonova ${subcommand.usage}\n  ${subcommand.about}`);
  if (subcommand) return subcommand.run(args.slice(1));
  if (wantsHelp) {
    const { helpText } = await import('./help.js');
    return console.log(helpText(SUBCOMMANDS));
  }
  if (args.includes('-v') || args.includes('--version')) {
    const { SUPERCOLLIDER, packageVersion } = await import('./version.js');
    const { major, minor, patch } = SUPERCOLLIDER;
    return console.log(`kilonova ${packageVersion()} (compatible with scsynth ${major}.${minor}${patch})`);
  }

  await run(parseOptions(args));
  // Threads that spin or sleep in shared memory would keep the process alive.
  process.exit();
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof UserError ? `kilonova: ${error.message}` : error);
  process.exit(1);
});
