// The collected heap: a small polyphonic player with a 1 MB heap, paced in real time, under each way of collecting.
import { once } from 'node:events';
import { isMainThread, parentPort, workerData } from 'node:worker_threads';
import { f32, i32, loopWhile, repeat, ugen, variable, when } from '../src/dsp/ugens/kit.js';
import { collectedHeap } from '../src/dsp/vocabulary/collected-heap.js';
import { Collector } from '../src/memory/collected/collector.js';
import { Segment } from '../src/memory/collected/records.js';
import { Snapshots } from '../src/memory/collected/snapshots.js';
import { Life, Node, Synth } from '../src/memory/records.js';
import { World } from '../src/memory/world.js';
import { lowerPriority } from '../src/server/background/low-priority.js';
import { Clock } from '../src/server/native.js';
import { collectingRig, startThread } from '../test/collected/rig.js';
import { ar, synthDef } from '../test/support/synthdef.js';
import { table } from './support.js';

const HEAP_BYTES = 2 ** 20;
const [WARM_UP_SECONDS, SECONDS] = [2, 10];
const BLOCKS_PER_SECOND = 750;
/** Of 32 bytes each, and all reachable: with the garbage, nearly the quarter of the heap that is guaranteed. */
const SCORE_EVENTS = 6000;
const VOICES = 32;
/** The pitches of a bar are replaced in each block, and a note starts in every so many. */
const [EDITS_PER_BLOCK, BLOCKS_PER_NOTE] = [8, 8];

const Event = { next: 'pointer', step: 'f32' } as const;
const Voice = { next: 'pointer', event: 'pointer', phase: 'f32', level: 'f32' } as const;

/** Plays the newest notes of a ring of events, which it keeps rewriting. */
const Player = ugen('Player', { rates: 'ar', inputs: ['barrier'] }, (u, { barrier }) => {
  const heap = collectedHeap(u, {
    recordBytes: HEAP_BYTES,
    collector: barrier.constant ? 'barrier' : 'snapshot',
  });
  const [cursor, voices, blocks] = [u.state(i32), u.state(i32), u.state(i32)];
  /** After the cursor, in place of so many events. */
  const write = (replaced: 0 | 1) =>
    heap.allocate(Event, (event) => {
      const { next, step } = heap.view(Event, cursor);
      event.next.set(replaced ? heap.view(Event, next).next : next);
      event.step.set(step.mul(1.5).sub(step.mul(1.5).floor()).add(0.25));
      next.set(event.address);
      cursor.set(event.address);
    });
  u.onStart(() => {
    heap.allocate(Event, (event) => [event.next, cursor].forEach((it) => it.set(event.address)));
    repeat(SCORE_EVENTS, () => write(0));
  });
  u.startWith(() => 0);

  repeat(EDITS_PER_BLOCK, () => write(1));
  blocks.set(blocks.add(1));
  when(blocks.rem(BLOCKS_PER_NOTE).eq(0), () =>
    heap.allocate(Voice, (voice) => {
      voice.next.set(voices);
      voice.event.set(cursor);
      voice.level.set(1 / VOICES);
      voices.set(voice.address);
    }),
  );
  const output = u.newSignal();
  repeat(u.length, (i) => output.samples.at(i).set(0));
  const [current, count] = [variable(i32, voices), variable(i32)];
  loopWhile(
    () => current.ne(0),
    () => {
      const { next, event, phase, level } = heap.view(Voice, current);
      const step = heap.view(Event, event).step.mul(0.02);
      repeat(u.length, (i) => {
        phase.set(phase.add(step).sub(phase.add(step).floor()));
        level.set(level.mul(0.9998));
        output.samples.at(i).set(output.samples.at(i).add(f32(phase).sub(0.5).mul(level)));
      });
      count.set(count.add(1));
      when(count.eq(VOICES), () => next.set(0));
      current.set(next);
    },
  );
  return output;
});

/** The baseline. With an offline pacer, the audio thread marks and sweeps the live heap itself, and copies nothing. */
class StopTheWorld extends Snapshots {
  protected override capture(segment: number): void {
    this.memory.set(segment, Segment.copy, this.memory.get(segment, Segment.start));
  }
}

let rehearsed = false;

/** Only a rehearsal copies more than it captures. */
class Watched extends Snapshots {
  override copy(segment: number, offset: number, bytes: number): void {
    rehearsed = true;
    super.copy(segment, offset, bytes);
  }

  protected override capture(segment: number): void {
    super.copy(segment, 0, this.memory.get(segment, Segment.used));
  }
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function spread(times: number[]): string {
  if (times.length === 0) return 'none';
  const figures = [Math.min(...times), sum(times) / times.length, Math.max(...times)];
  return `${figures.map((it) => it.toFixed(3)).join(' / ')} ms`;
}

async function measure(way: 'stop' | 'snapshot' | 'barrier'): Promise<string[]> {
  const stops = way === 'stop';
  const rig = collectingRig([Player], { offline: stops }, new Clock(), stops ? StopTheWorld : Watched);
  const marking = new Float64Array(new SharedArrayBuffer(8));
  const thread = stops ? undefined : startThread(new URL(import.meta.url), rig.world, { marking });
  if (thread) await once(thread, 'message');
  const def = synthDef('player', () => ar('Out', 0, ar('Player', Number(way === 'barrier'))));
  const node = rig.load(def).play();

  const [blocking, rehearsals, playing]: number[][] = [[], [], []];
  const nap = new Int32Array(new SharedArrayBuffer(4));
  const start = performance.now();
  for (let block = 0; block < (WARM_UP_SECONDS + SECONDS) * BLOCKS_PER_SECOND; block++) {
    Atomics.wait(nap, 0, 0, start + (1000 * block) / BLOCKS_PER_SECOND - performance.now());
    rehearsed = false;
    const began = performance.now();
    let played = 0;
    rig.block(() => (played = performance.now()));
    const blocked = performance.now() - played;
    if (block < WARM_UP_SECONDS * BLOCKS_PER_SECOND) marking[0] = 0;
    else {
      playing.push(played - began);
      (rehearsed ? rehearsals : blocking).push(blocked);
    }
  }
  await thread?.terminate();
  const { heap } = rig.world;
  if (heap.get(heap.get(node, Node.synth), Synth.life) !== Life.started)
    throw new Error(`${way}: the heap filled`);

  const collecting = sum(blocking) + sum(rehearsals) + marking[0];
  const percent = (milliseconds: number) => `${(milliseconds / (10 * SECONDS)).toFixed(2)}%`;
  return [
    spread(blocking),
    spread(rehearsals),
    `${percent(sum(playing) + collecting)} (${percent(collecting)})`,
  ];
}

export async function collector(): Promise<void> {
  const columns = [await measure('stop'), await measure('snapshot'), await measure('barrier')];
  const row = table(40, '', 'Stop-the-world mark and sweep', 'Snapshot collector', 'Write-barrier collector');
  const measures = [
    'Blocking per block, min / mean / max',
    'Simulated worst case, min / mean / max',
    "CPU for the piece (collector's share)",
  ];
  for (const [i, name] of measures.entries()) row(name, ...columns.map((column) => column[i]));
}

// The collector's thread, with a watch on it.
if (!isMainThread && workerData?.marking) {
  const marker = new Collector(new World(workerData.config, workerData.memory));
  lowerPriority();
  parentPort?.postMessage('ready');
  for (;;) {
    marker.wait();
    const began = performance.now();
    marker.work();
    workerData.marking[0] += performance.now() - began;
  }
}
