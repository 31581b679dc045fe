// What the parts of the benchmark share.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Server } from '../test/support/render.js';

export interface Settings {
  /** The thread counts to try. */
  threads: number[];
  runs: number;
  /** All of them, if it is empty. */
  workloads: string[];
}

export const SUPERNOVA: Server = ['supernova'];
/** Room for the largest workload, in all three servers. */
export const SIZES = ['-D', '0', '-R', '0', '-n', '8192', '-m', '262144', '-w', '512', '-i', '0', '-o', '2'];

export const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const SONIC_PI_DEFS = inProject('node_modules/supersonic-scsynth-synthdefs/synthdefs');

const folder = mkdtempSync(join(tmpdir(), 'kilonova-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
export const inScratch = (name: string) => join(folder, name);

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function inTurn<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

export const repeated = <R>(count: number, work: () => Promise<R>) => inTurn(Array(count).fill(0), work);

/** Prints the head of a Markdown table, and returns what prints a row. */
export function table(firstWidth: number, ...headings: string[]): (...cells: string[]) => void {
  const row = (...cells: string[]) =>
    console.log(`| ${cells.map((cell, i) => cell.padEnd(i === 0 ? firstWidth : 14)).join(' | ')} |`);
  row(...headings);
  row(...headings.map(() => '---'));
  return row;
}

/** A process's resident memory: now, at its peak, or without what it shares; 0 once it has gone. */
export function megabytes(pid: number | undefined, field: 'VmRSS' | 'VmHWM' | 'RssAnon'): number {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}

export const RENDERED = inScratch('out.wav');

/** Renders a score's file to `RENDERED`. The time is the whole process's. */
export async function timeRender([program, ...flags]: Server, score: string) {
  const args = [...flags, ...SIZES, '-N', score, '_', RENDERED, '48000', 'WAV', 'float'];
  const start = performance.now();
  const child = spawn(program, args, { stdio: 'ignore', timeout: 600_000, killSignal: 'SIGKILL' });
  let peak = 0;
  const watch = setInterval(() => (peak = Math.max(peak, megabytes(child.pid, 'VmHWM'))), 20);
  const [status, signal] = await once(child, 'exit').finally(() => clearInterval(watch));
  if (status !== 0) throw new Error(`${program} ended with ${signal ?? `status ${status}`} on ${score}`);
  return { seconds: (performance.now() - start) / 1000, peak };
}
