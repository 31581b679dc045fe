import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { needs, needsAddon } from './tools.js';

/** Options for a test that runs our JACK driver, and perhaps other programs. */
export const needsJack = (...programs: string[]) => ({
  skip: needs('jackd', 'jack_lsp', 'setpriv', ...programs).skip || needsAddon('kilonova').skip,
});

/** The first two arguments of `spawn`, for a program that must end even if this process is killed. */
export const dependent = (...command: string[]) => ['setpriv', ['--pdeathsig', 'TERM', ...command]] as const;

/** Polls until `probe` gives something truthy, and returns that. */
export async function until<T>(what: string, probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await delay(20)) {
    const result = await probe();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/**
 * A machine has room for eight JACK server names, and a killed server's stays taken until it is used again.
 * So tests share a few, each held through an abstract socket, which ends with its process.
 */
async function claimName() {
  for (const name of ['a', 'b', 'c', 'd'].map((letter) => `kilonova-test-${letter}`)) {
    const lock = createServer().listen(`\0${name}`).unref();
    if (await once(lock, 'listening').catch(() => false)) return { name, lock };
  }
}

/** jack_iodelay, once it prints. On rare occasions it never does: then this says why, and starts it again. */
async function startMeter(env: NodeJS.ProcessEnv) {
  for (let start = 0; start < 3; start++) {
    const child = spawn(...dependent('stdbuf', '-oL', 'jack_iodelay'), {
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const closed = once(child, 'close');
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].on('data', (text) => (output[name] += text));
    await Promise.race([once(child.stdout, 'data'), closed, delay(20_000, undefined, { ref: false })]);
    if (output.stdout) return { output, stop: () => (child.kill(), closed) };
    child.kill('SIGKILL');
    const [status, signal] = await closed;
    console.error(`jack_iodelay printed no reading, and ended with ${status ?? signal}: ${output.stderr}`);
  }
  throw new Error('jack_iodelay does not start');
}

/** Starts a JACK server with no sound card, at 48 kHz, and stops it when the test ends. */
export async function startJack(
  t: { teardown(end: () => unknown): void },
  { period = 256, channels = 2 } = {},
) {
  const { name, lock } = await until('a free JACK server name', claimName);
  const env = {
    ...process.env,
    JACK_DEFAULT_SERVER: name,
    JACK_NO_START_SERVER: '1',
    JACK_NO_AUDIO_RESERVATION: '1',
    SC_JACK_DEFAULT_INPUTS: undefined,
    SC_JACK_DEFAULT_OUTPUTS: undefined,
  };
  const args = `-n ${name} -d dummy -r 48000 -p ${period} -C ${channels} -P ${channels}`;
  const server = spawn(...dependent('jackd', ...args.split(' ')), { env, stdio: 'ignore' });
  const ended = once(server, 'exit');
  const stop = async () => {
    server.kill();
    // A test may have frozen it.
    server.kill('SIGCONT');
    await ended;
  };
  t.teardown(() => stop().then(() => lock.close()));

  const run = async (program: string, ...words: string[]) =>
    (await promisify(execFile)(program, words, { env })).stdout;
  await until('JACK', async () => {
    if (server.exitCode !== null) throw new Error(`jackd ${args} ended with status ${server.exitCode}`);
    return (await run('jack_lsp').catch(() => '')).includes('playback');
  });

  /** Each port whose name starts with `client:`, with those that it is connected to. */
  const connections = async (client = 'SuperCollider'): Promise<Record<string, string[]>> => {
    const ports = (await run('jack_lsp', '-c')).trim().split(/\n(?! )/);
    const entries = ports.map((text) => text.split(/\n +/)).map(([port, ...peers]) => [port, peers] as const);
    return Object.fromEntries(entries.filter(([port]) => port.startsWith(`${client}:`)));
  };

  /** The frames from `output` back to `input`, as jack_iodelay measures them. */
  const roundTrip = async (input: string, output: string): Promise<number> => {
    const meter = await startMeter(env);
    try {
      await run('jack_connect', 'jack_delay:out', input);
      await run('jack_connect', output, 'jack_delay:in');
      // A dropout on a busy machine spoils a reading, so this waits for one that comes three times.
      return await until('a steady round trip', () => {
        const readings = [
          ...meter.output.stdout.matchAll(/([\d.]+) frames.* total roundtrip.*\n.*\n.*-O\n/g),
        ];
        const frames = readings.map((reading) => Math.round(Number(reading[1])));
        return frames.find((value) => frames.filter((other) => other === value).length >= 3);
      });
    } finally {
      await meter.stop();
    }
  };

  return { name, env, run, connections, roundTrip, stop, server };
}
