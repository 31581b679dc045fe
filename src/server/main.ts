/** The `kilonova` command. Each mode is imported only when chosen, since start-up time counts. */
import { parseOptions } from './options.js';
import { UserError } from './user-error.js';

interface Subcommand {
  /** Its name, then its arguments. */
  readonly usage: string;
  readonly about: string;
  readonly run: (args: string[]) => Promise<void>;
}

const SUBCOMMANDS: readonly Subcommand[] = [
  {
    usage: 'inspect FILE [OPTIONS]',
    about: "show a SynthDef file's units, and how they are fused and vectorised",
    run: async (args) => (await import('./tools/inspect.js')).inspect(args),
  },
  {
    usage: 'ugens',
    about: 'list the UGens',
    run: async () => (await import('./tools/ugens.js')).ugens(),
  },
  {
    usage: 'devices',
    about: 'list the audio drivers and their devices',
    run: async () => console.log(await (await import('./drivers/index.js')).describeDevices()),
  },
];

async function main(args: string[]): Promise<void> {
  const subcommand = SUBCOMMANDS.find(({ usage }) => usage.split(' ')[0] === args[0]);
  if (subcommand) return subcommand.run(args.slice(1));
  if (args.includes('-h') || args.includes('--help')) {
    const { helpText } = await import('./help.js');
    return console.log(helpText(SUBCOMMANDS));
  }
  if (args.includes('-v') || args.includes('--version')) {
    const { SUPERCOLLIDER, packageVersion } = await import('./version.js');
    const { major, minor, patch } = SUPERCOLLIDER;
    return console.log(`kilonova ${packageVersion()} (compatible with scsynth ${major}.${minor}${patch})`);
  }

  const options = parseOptions(args);
  if (options.render) await (await import('./offline/render.js')).render(options, options.render);
  else await (await import('./live/serve.js')).serve(options);
  // Threads that spin or sleep in shared memory would keep the process alive.
  process.exit();
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof UserError ? `kilonova: ${error.message}` : error);
  process.exit(1);
}
