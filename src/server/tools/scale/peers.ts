/** Runs scsynth and supernova, which can be timed only from outside. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { NUMBER_FLAGS, type Options } from '../../options.js';

export const PEERS = ['scsynth', 'supernova'];

const SIZES = [
  'inputs',
  'outputs',
  'blockSize',
  'audioBuses',
  'controlBuses',
  'buffers',
  'nodes',
  'defs',
  'poolKilobytes',
  'generators',
  'loadDefs',
] as const;
/** We always have so many. */
const FEWEST_WIRES = 1024;

export class PeerFailure extends Error {}

/** Nothing if it is not installed. */
export function peerVersion(peer: string): string | undefined {
  const { stdout, error } = spawnSync(peer, ['-v'], { encoding: 'utf8', timeout: 30_000 });
  return error ? undefined : (/\d+\.\d+\S*/.exec(stdout)?.[0] ?? 'unknown');
}

export interface PeerRun {
  readonly peer: string;
  /** Ours, which it gets as far as it knows them. */
  readonly options: Options;
  readonly score: string;
  readonly output: string;
  readonly sampleRate: number;
  readonly patienceSeconds: number;
}

/** The seconds that the whole process takes. */
export async function timePeer(run: PeerRun, signal: AbortSignal): Promise<number> {
  const { peer, options } = run;
  const args = [
    ...SIZES.flatMap((name) => [NUMBER_FLAGS[name].flag, options[name]]),
    ...['-w', Math.max(options.wires, FEWEST_WIRES)],
    ...(options.pluginPath === undefined ? [] : ['-U', options.pluginPath]),
    ...(peer === 'supernova' ? ['-T', options.threads] : []),
    ...['-N', run.score, '_', run.output, run.sampleRate, 'WAV', 'float'],
  ];
  const start = performance.now();
  const timeout = Math.ceil(1000 * run.patienceSeconds);
  const child = spawn(peer, args.map(String), {
    stdio: ['ignore', 'pipe', 'pipe'],
    signal,
    timeout,
    killSignal: 'SIGKILL',
  });
  // A peer that lacks a UGen plays on without its synths, and would seem fast.
  let complaint: string | undefined;
  for (const stream of [child.stdout, child.stderr])
    stream.on(
      'data',
      (text: Buffer) =>
        (complaint ??=
          /^.*(not installed|not registered|SynthDef.* not found|cannot find synth|alloc failed).*$/im.exec(
            `${text}`,
          )?.[0]),
    );
  const [status, killer] = (await once(child, 'close')) as [number | null, string | null];
  if (child.killed) throw new PeerFailure(`it had not ended after ${run.patienceSeconds.toFixed(0)} s`);
  if (status !== 0) throw new PeerFailure(`it ended with ${killer ?? `status ${status}`}`);
  if (complaint) throw new PeerFailure(`it printed "${complaint.trim()}"`);
  return (performance.now() - start) / 1000;
}
