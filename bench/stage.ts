// One of the three servers on a JACK server of its own, with a probe that measures it from outside.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { dependent, startJack, until } from '../test/support/jack.js';
import { inProject } from '../test/support/project.js';
import { KILONOVA, SCSYNTH, type Server } from '../test/support/render.js';
import { type Client, connectTcp, freePort } from '../test/support/server.js';
import { SIZES, SUPERNOVA, inScratch, stop, withTeardown } from './support.js';

export const SAMPLE_RATE = 48000;

export const liveServers = (threads: number): Record<string, Server> => ({
  scsynth: SCSYNTH,
  supernova: [...SUPERNOVA, '-T', String(threads)],
  kilonova: [...KILONOVA, '--driver', 'jack', '-T', String(threads)],
});

export interface Readings {
  /** JACK's own figure, in percent, ten times a second. */
  loads: number[];
  xruns: number;
  /** For each period, the frames from its start until the server had finished it. */
  times: number[];
}

export interface Stage {
  client: Client;
  pid: number | undefined;
  /** Measures while `work` lasts. Taking the time of each period adds a little to JACK's load. */
  measure(timed: boolean, work: () => Promise<unknown>): Promise<Readings>;
}

function probeProgram(): string {
  const program = inScratch('jack-probe');
  if (!existsSync(program))
    execFileSync('c++', ['-O2', inProject('bench/jack-probe.cc'), '-l:libjack.so.0', '-o', program]);
  return program;
}

async function probe(
  env: NodeJS.ProcessEnv,
  ports: string[],
  work: () => Promise<unknown>,
): Promise<Readings> {
  const child = spawn(probeProgram(), ports, { env, stdio: ['pipe', 'pipe', 'ignore'] });
  const lines: number[][] = [];
  createInterface(child.stdout).on('line', (line) => lines.push(line.split(' ').map(Number)));
  try {
    // Its own arrival may cause an xrun.
    await until('the probe', () => lines.length > 5);
    const before = lines.splice(0).at(-1)?.[1] ?? NaN;
    await work();
    return {
      loads: lines.map(([load]) => load),
      xruns: (lines.at(-1)?.[1] ?? NaN) - before,
      times: lines.flatMap((line) => line.slice(2)),
    };
  } finally {
    await stop(child, () => child.stdin.end());
  }
}

export async function onStage<T>(
  server: Server,
  period: number,
  use: (stage: Stage) => Promise<T>,
): Promise<T> {
  probeProgram();
  return withTeardown(async (teardown) => {
    const { env, run } = await startJack({ teardown }, { period });
    const port = await freePort();
    const child = spawn(...dependent(...server, ...SIZES, '-t', String(port)), { env, stdio: 'ignore' });
    teardown(() => stop(child));
    const client = await until('the server', () => {
      if (child.exitCode !== null) throw new Error(`it ended with status ${child.exitCode}`);
      return connectTcp(port).catch(() => undefined);
    });
    teardown(client.close);
    const output = await until('its ports', async () => /^.*:out(put)?_1$/m.exec(await run('jack_lsp'))?.[0]);
    await client.run();
    return use({
      client,
      pid: child.pid,
      measure: (timed, work) => probe(env, timed ? [output] : [], work),
    });
  });
}
