// What the parts of the benchmark share.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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

const folder = mkdtempSync(join(tmpdir(), 'kilonova-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
export const inScratch = (name: string) => join(folder, name);

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: number[]) =>
  values.reduce((all, each) => all * each, 1) ** (1 / values.length);

export async function inTurn<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

export const repeated = <R>(count: number, work: () => Promise<R>) => inTurn(Array(count).fill(0), work);

/** Lends `use` a `teardown` like a test's. What that is given runs afterwards, the last first. */
export async function withTeardown<T>(
  use: (teardown: (end: () => unknown) => void) => Promise<T>,
): Promise<T> {
  const endings: (() => unknown)[] = [];
  try {
    return await use((end) => endings.push(end));
  } finally {
    for (const end of endings.reverse()) await end();
  }
}

/** Asks a process to end, and kills it if it does not. */
export async function stop(child: ChildProcess, ask: () => unknown = () => child.kill()): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  const insist = setTimeout(() => child.kill('SIGKILL'), 3000);
  ask();
  await once(child, 'exit');
  clearTimeout(insist);
}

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
