/** `kilonova top`: a view of a running server. */
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { UserError } from '../../user-error.js';
import { type Address, Connection, describeAddress } from './connection.js';
import { Monitor } from './monitor.js';
import { takeSnapshot } from './snapshot.js';
import { TREE_HEADING, printable, summaryLines, treeLines } from './view.js';

const USAGE = 'kilonova top [-u PORT | -t PORT [-p PASSWORD]] [--host HOST] [--once]';
const DEFAULT_PORT = '57110';
/** How long the server measures for a single snapshot. */
const MEASURING_MILLISECONDS = 500;

const FLAGS = {
  udp: { type: 'string', short: 'u' },
  tcp: { type: 'string', short: 't' },
  password: { type: 'string', short: 'p' },
  host: { type: 'string' },
  once: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

function parseFlags(args: string[]) {
  try {
    return parseArgs({ args, options: FLAGS }).values;
  } catch (error) {
    throw new UserError(`${(error as Error).message}\nUsage: ${USAGE}`);
  }
}

function addressOf({ udp, tcp, password, host = '127.0.0.1' }: ReturnType<typeof parseFlags>): Address {
  if (udp !== undefined && tcp !== undefined) throw new UserError('top takes -u or -t, not both');
  if (password !== undefined && tcp === undefined)
    throw new UserError('-p goes with -t: UDP has no password');
  const given = tcp ?? udp ?? DEFAULT_PORT;
  const port = /^\d+$/.test(given) ? Number(given) : 0;
  if (port < 1 || port > 65535) throw new UserError(`a port is a number from 1 to 65535, not '${given}'`);
  return { protocol: tcp === undefined ? 'UDP' : 'TCP', host, port, password };
}

async function printOnce(address: Address): Promise<void> {
  const server = new Connection(address);
  try {
    await takeSnapshot(server);
    await sleep(MEASURING_MILLISECONDS);
    const snapshot = await takeSnapshot(server);
    const head = [`kilonova at ${describeAddress(address)}`, ...summaryLines(snapshot, 80), '', TREE_HEADING];
    console.log([...head, ...treeLines(snapshot)].join('\n'));
  } catch (error) {
    throw error instanceof UserError ? new UserError(printable(error.message)) : error;
  } finally {
    server.close();
  }
}

export async function top(args: string[]): Promise<void> {
  const flags = parseFlags(args);
  if (flags.help) return console.log(`Usage: ${USAGE}`);
  const address = addressOf(flags);
  const isPlain = flags.once || !process.stdout.isTTY || process.env.TERM === 'dumb';
  return isPlain ? printOnce(address) : new Monitor(address).run();
}
