// Packs many cases into one score. They play in rounds: side by side on their own output channels,
// and, when the channels run out, after those of the round before have been freed.
import type { RenderOptions } from '../../support/render.js';
import type { ScoreEvent } from '../../support/score.js';
import { bufferCommands, NODES_PER_VOICE, playEvents, type Prepared } from './prepare.js';
import { WAVE_COUNT, waves, type Clock } from './sources.js';

const ROUND_CHANNELS = 128;
/** The blocks on which the copies start. The first four fill a vector and all differ; the fifth is left over. */
const COPY_DELAYS = [0, 1, 2, 3, 3];
const MAX_DELAY = Math.max(...COPY_DELAYS);
const ADD_TO_TAIL = 1;

/** Where one playing of a case lies in the output. */
export interface Take {
  prepared: Prepared;
  label: string;
  channel: number;
  frame: number;
}

const hasCopies = ({ spec }: Prepared) => spec.copies ?? !spec.defs;

/** `cases` share a block size and a sample rate. With `copies`, each also plays in a parallel group. */
export function layOut(cases: Prepared[], copies: boolean) {
  const { blockSize, sampleRate } = cases[0];
  const copyDelays = (prepared: Prepared) => (copies && hasCopies(prepared) ? COPY_DELAYS : []);
  const width = (prepared: Prepared) => prepared.channels * (1 + copyDelays(prepared).length);
  const rounds = intoRounds(cases, width);
  const channels = Math.max(...rounds.map((round) => round.reduce((sum, each) => sum + width(each), 0)));
  // A copy that starts late reads waves that start equally late, so every copy must give the same sound.
  const inputs = WAVE_COUNT * (copies ? MAX_DELAY + 1 : 1);

  const events: ScoreEvent[] = [];
  const takes: Take[] = [];
  const waveStarts: { frame: number; frames: number }[] = [];
  const next = { node: 1000, bus: channels + inputs, buffer: 0, generator: 1 };
  const claim = (kind: keyof typeof next, count: number) => (next[kind] += count) - count;
  const timeOf = (block: number, seconds = 0) => scoreTime(block, seconds, cases[0]);
  let block = 0;

  for (const round of rounds) {
    const roundGroup = claim('node', 1);
    events.push([timeOf(block), ['/g_new', roundGroup, ADD_TO_TAIL, 0]]);
    let channel = 0;
    const play = (prepared: Prepared, command: string, delays: number[], label: string) => {
      const group = claim('node', 1);
      events.push([timeOf(block), [command, group, ADD_TO_TAIL, roundGroup]]);
      delays.forEach((delay, copy) => {
        const place = {
          group,
          node: claim('node', NODES_PER_VOICE),
          out: channel,
          waves: channels + delay * WAVE_COUNT,
          bus: claim('bus', prepared.buses),
          buffer: claim('buffer', prepared.buffers.length),
          generator: claim('generator', prepared.spec.seed === undefined ? 0 : 1),
        };
        for (const each of bufferCommands(prepared, place)) events.push([0, each]);
        for (const [seconds, ...commands] of playEvents(prepared, place)) {
          events.push([timeOf(block + delay, seconds), ...commands]);
        }
        takes.push({
          prepared,
          label: label.replace('#', `${copy}`),
          channel,
          frame: (block + delay) * blockSize,
        });
        channel += prepared.channels;
      });
    };
    for (const prepared of round) {
      for (const def of prepared.defs) events.push([0, ['/d_recv', def]]);
      play(prepared, '/g_new', [0], 'alone');
      if (copyDelays(prepared).length > 0)
        play(prepared, '/p_new', COPY_DELAYS, 'copy # in a parallel group');
    }
    const blocks = Math.max(...round.map((prepared) => prepared.blocks));
    waveStarts.push({ frame: block * blockSize, frames: blocks * blockSize });
    block += blocks + MAX_DELAY;
    events.push([timeOf(block), ['/g_freeAll', 0]]);
  }

  const options: RenderOptions = {
    channels,
    blockSize,
    sampleRate,
    threads: 1,
    input: inputChannels(inputs, waveStarts, (block + 1) * blockSize, cases[0]),
    flags: [
      ...['-a', next.bus, '-c', next.bus, '-b', next.buffer + 1024, '-r', next.generator],
      ...['-n', 8192, '-d', 8192, '-w', 512, '-m', 262144],
    ],
    timeoutSeconds: 30 + cases.length / 4,
  };
  return { events, options, takes };
}

/** Cases of like length share a round. */
function intoRounds(cases: Prepared[], width: (prepared: Prepared) => number): Prepared[][] {
  const rounds: Prepared[][] = [];
  let used = Infinity;
  for (const prepared of cases.toSorted((a, b) => a.blocks - b.blocks)) {
    if (used + width(prepared) > ROUND_CHANNELS) {
      rounds.push([]);
      used = 0;
    }
    rounds[rounds.length - 1].push(prepared);
    used += width(prepared);
  }
  return rounds;
}

/**
 * The time of the sample nearest to `seconds` after a block's start. scsynth's clock advances by a whole number
 * of time-tag units each block. A quarter of a sample is added, to keep rounding from choosing another block.
 */
function scoreTime(block: number, seconds: number, { blockSize, sampleRate }: Clock): number {
  const frame = block * blockSize + Math.round(seconds * sampleRate);
  const blockSeconds = Math.floor((blockSize / sampleRate) * 2 ** 32) / 2 ** 32;
  return Math.floor(frame / blockSize) * blockSeconds + ((frame % blockSize) + 0.25) / sampleRate;
}

function inputChannels(
  count: number,
  starts: { frame: number; frames: number }[],
  length: number,
  clock: Clock,
) {
  const samples = waves(Math.max(...starts.map(({ frames }) => frames)), clock);
  return Array.from({ length: count }, (_, index) => {
    const channel = new Float32Array(length);
    const delay = Math.floor(index / WAVE_COUNT) * clock.blockSize;
    for (const { frame, frames } of starts)
      channel.set(samples[index % WAVE_COUNT].subarray(0, frames), frame + delay);
    return channel;
  });
}
