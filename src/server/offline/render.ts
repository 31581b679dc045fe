/** Offline rendering: the calling thread is the control thread, the audio thread and the background in one. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createWorld } from '../create-world.js';
import { preferHugePages } from '../native.js';
import type { Log } from '../log.js';
import type { Options, Render } from '../options.js';
import {
  SoundFileError,
  type SoundFileReader,
  type SoundFileWriter,
  createSoundFile,
  openSoundFile,
} from '../sound-files/index.js';
import { UserError } from '../user-error.js';
import type { Player } from './player.js';
import { Progress, type Rendered } from './progress.js';
import { ScoreFile } from './score-file.js';

/** About how many frames pass to and from the files at once. The event loop turns between such chunks. */
const CHUNK_FRAMES = 8192;

/** What a render has of whoever runs it. */
interface Owner {
  readonly log: Log;
  /** Ends the render early, with a valid file. */
  readonly stop: AbortSignal;
  /** Whether standard output is a terminal, and ours. */
  readonly drawsBar: boolean;
}

/** One chunk of the input and the output, both interleaved. */
class Chunk {
  readonly inputs: Float32Array;
  readonly outputs: Float32Array;
  readonly capacity: number;
  frames = 0;
  /** Whether the score's last bundle has had its block. */
  ended = false;

  constructor(
    private readonly player: Player,
    private readonly inputChannels: number,
  ) {
    const { blockSize, outputs } = player.control.world.config;
    this.capacity = Math.ceil(CHUNK_FRAMES / blockSize) * blockSize;
    this.inputs = new Float32Array(this.capacity * inputChannels);
    this.outputs = new Float32Array(this.capacity * outputs);
  }

  /** Computes blocks until the chunk is full or the score ends; or returns what must be awaited first. */
  compute(): Promise<void> | undefined {
    const { player, inputChannels } = this;
    const { engine } = player;
    const { blockSize, outputs, audioBuses } = engine.core.config;
    // As in scsynth, all the file's channels are fed in, whatever -i says.
    const fed = Math.min(inputChannels, audioBuses - outputs);
    for (; this.frames < this.capacity && !this.ended; this.frames += blockSize) {
      const waiting = player.performDue();
      if (waiting) return waiting;
      for (let i = 0; i < fed; i++)
        engine.writeInput(i, this.inputs, this.frames * inputChannels + i, inputChannels);
      engine.compute();
      for (let i = 0; i < outputs; i++)
        engine.readOutput(i, this.outputs, this.frames * outputs + i, outputs);
      engine.advance();
      player.takeReplies();
      this.ended = player.ended;
    }
  }
}

async function stream(
  player: Player,
  input: SoundFileReader | undefined,
  output: SoundFileWriter,
  progress: Progress,
  stop: AbortSignal,
) {
  const { outputs, sampleRate } = player.control.world.config;
  const chunk = new Chunk(player, input?.channels ?? 0);
  for (let frame = 0; !chunk.ended && !stop.aborted; frame += chunk.capacity) {
    if (input) chunk.inputs.fill(0, (await input.read(chunk.inputs, frame)) * input.channels);
    chunk.frames = 0;
    try {
      for (let waiting = chunk.compute(); waiting; waiting = chunk.compute()) await waiting;
    } finally {
      const samples = chunk.outputs.subarray(0, chunk.frames * outputs);
      output.write(samples);
      progress.add(samples, chunk.frames / sampleRate);
    }
    await nextTurn();
  }
}

async function renderScore(options: Options, job: Render, { log, stop, drawsBar }: Owner): Promise<Rendered> {
  const score = new ScoreFile(job.score);
  if (!score.next()) throw new UserError(`${score.name} is empty`);
  const input = job.input === undefined ? undefined : await openSoundFile(job.input);
  const world = createWorld(options, job.sampleRate);
  preferHugePages(world.heap, world.map.pool);
  const threads = options.threads > 1 ? await import('../threads.js') : undefined;
  const helpers = threads?.helperPool(options.threads);
  // The UGens load while the helpers start.
  const { Player } = await import('./player.js');
  const player = new Player(world, options, log, score);
  const { disk } = player.control;
  if (input && input.channels !== options.inputs) {
    log.info(`The input file has ${input.channels} channels, but -i is ${options.inputs}`);
  }
  const { header, format: sample, sampleRate } = job;
  const output = await createSoundFile(job.output, { header, sample, sampleRate, channels: options.outputs });

  const progress = new Progress(drawsBar && score.isFile && options.verbosity >= 0 ? job.score : undefined);
  try {
    threads?.startHelpers(player.control, 0, helpers);
    await player.start();
    await stream(player, input, output, progress, stop);
  } finally {
    progress.clear();
    output.close();
    await disk.closeAll();
  }
  player.engine.stop();
  player.takeReplies();
  log.info(progress.summary());
  return progress.rendered;
}

/** Leaves flush-to-zero set, and its threads to end with the caller's. */
export async function render(options: Options, job: Render, owner: Owner): Promise<Rendered> {
  try {
    return await renderScore(options, job, owner);
  } catch (error) {
    throw error instanceof SoundFileError ? new UserError(error.message) : error;
  }
}
