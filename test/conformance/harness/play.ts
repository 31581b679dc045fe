// Renders cases in as few processes as possible, and finds the case at fault when a server fails.
import { availableParallelism } from 'node:os';
import { isScsynth, render, type Server } from '../../support/render.js';
import type { Rate } from '../../support/synthdef.js';
import { layOut, type Take } from './layout.js';
import type { Prepared } from './prepare.js';

/** Bounds a render's memory, and lets a large family use every core. */
const CASES_PER_RENDER = 250;
const FAILURE = /FAILURE IN SERVER|exception in|ERROR: SynthDef/;

/** One signal: its constructor's sample, then a value for each sample, for each block, or none at scalar rate. */
export interface Trace {
  rate: Rate;
  first: number;
  values: Float32Array;
}

/** The case alone and then its copies; or why there are none. */
export interface Outcome {
  takes: { label: string; traces: Trace[] }[];
  error?: string;
}

let idleCores = availableParallelism();
const waiting: (() => void)[] = [];

async function onIdleCore<T>(work: () => Promise<T>): Promise<T> {
  if (--idleCores < 0) await new Promise<void>((resume) => waiting.push(resume));
  try {
    return await work();
  } finally {
    idleCores++;
    waiting.shift()?.();
  }
}

export async function play(
  server: Server,
  cases: Prepared[],
  copies = false,
): Promise<Map<Prepared, Outcome>> {
  const outcomes = new Map(cases.map((prepared): [Prepared, Outcome] => [prepared, { takes: [] }]));
  const blame = (prepared: Prepared, text: string) =>
    outcomes.set(prepared, {
      takes: [],
      error: [...new Set(text.trim().split('\n'))].slice(0, 8).join('\n'),
    });
  let startError: Promise<string | undefined> | undefined;

  async function attempt(batch: Prepared[]): Promise<unknown> {
    if (batch.length === 0) return;
    const { printed, takes } = await onIdleCore(() => renderBatch(server, batch, copies));
    const lines = printed.split('\n').filter((line) => FAILURE.test(line));
    if (takes && lines.length === 0) {
      return takes.forEach(({ prepared, ...take }) => outcomes.get(prepared)?.takes.push(take));
    }
    if (batch.length === 1) return blame(batch[0], printed);
    // A def's name holds its case's hash, so a server that refuses a def names the case.
    const named = batch.filter(({ hash }) => lines.some((line) => line.includes(hash)));
    if (named.length > 0) {
      for (const prepared of named) blame(prepared, complaintAbout(prepared.hash, lines));
      return attempt(batch.filter((prepared) => !named.includes(prepared)));
    }
    const broken = await (startError ??= render(server, [[0.01, ['/g_freeAll', 0]]]).then(
      () => undefined,
      String,
    ));
    if (broken) return batch.forEach((prepared) => blame(prepared, `even an empty score fails: ${broken}`));
    const half = batch.length >> 1;
    return Promise.all([attempt(batch.slice(0, half)), attempt(batch.slice(half))]);
  }

  await Promise.all(intoBatches(cases).map(attempt));
  return outcomes;
}

/** scsynth gives its reason for refusing a def without the def's name, so those of all defs are shown. */
function complaintAbout(hash: string, lines: string[]): string {
  return [
    ...lines.filter((line) => line.includes(hash)),
    ...lines.filter((line) => line.startsWith('exception in')),
  ].join('\n');
}

/** The cases that can share a render. */
export function intoBatches(cases: Prepared[]): Prepared[][] {
  const batches: Prepared[][] = [];
  for (const prepared of cases) {
    const { blockSize, sampleRate } = prepared;
    const last = batches.findLast(
      ([other]) => !other.spec.ownRender && other.blockSize === blockSize && other.sampleRate === sampleRate,
    );
    if (last && !prepared.spec.ownRender && last.length < CASES_PER_RENDER) last.push(prepared);
    else batches.push([prepared]);
  }
  return batches;
}

async function renderBatch(server: Server, batch: Prepared[], copies: boolean) {
  const { events, options, takes } = layOut(batch, copies);
  try {
    // A case that plays alone is there to test the code for one voice.
    const flags = isScsynth(server) ? options.flags : [...(options.flags ?? []), '--no-auto-parallel'];
    const { channels, printed } = await render(server, events, { ...options, flags });
    return {
      printed,
      takes: takes.map((take) => ({
        prepared: take.prepared,
        label: take.label,
        traces: tracesOf(take, channels),
      })),
    };
  } catch (error) {
    return { printed: (error as Error).message };
  }
}

function tracesOf({ prepared, channel, frame }: Take, output: Float32Array[]): Trace[] {
  const { taps, blocks, blockSize, spec } = prepared;
  const end = frame + blocks * blockSize;
  if (output[0].length < end) throw new Error('the output is too short');
  return taps.map(({ rate, channel: offset }) => {
    const samples = output[channel + offset].subarray(frame, end);
    if (rate === 'ir') return { rate, first: samples[0], values: new Float32Array() };
    const first = spec.firstSample === false ? 0 : output[channel + offset + Number(rate === 'ar')][frame];
    if (rate === 'ar') return { rate, first, values: samples };
    return {
      rate,
      first,
      values: new Float32Array(blocks - 1).map((_, block) => samples[(block + 1) * blockSize]),
    };
  });
}
