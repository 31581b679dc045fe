/** The entry point of the audio thread. It posts one message when it is ready, and then never turns its event loop. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Alarm } from '../../atomics-sync/wake-up.js';
import { World } from '../../memory/world.js';
import type { DriverHandle } from '../drivers/driver.js';
import { attach } from '../drivers/index.js';
import { Meter } from '../engine/core.js';
import { Engine } from '../engine/engine.js';
import { collectGarbage } from '../engine/garbage.js';
import { Tick } from '../engine/timeline.js';
import { setPriority } from '../native.js';
import { layOut } from '../protocol/layout.js';
import type { SharedWorld } from '../threads.js';
import { Cue } from './cue.js';
import { LoadMeter } from './load-meter.js';
import { OutputGuard } from './output-guard.js';
import { WallClock } from './wall-clock.js';

export interface AudioThreadData extends SharedWorld {
  readonly device: DriverHandle;
  readonly codePort: MessagePort;
  readonly priority: number;
  /** One `Cue`. */
  readonly cues: Int32Array;
  readonly seed: number;
  /** The zero of time tags, in seconds since 1970. */
  readonly epoch: number;
  readonly followsWallClock: boolean;
}

const data = workerData as AudioThreadData;
const { config, cues } = data;
const world = new World(config, data.memory);
const engine = new Engine(world, layOut(world), data.codePort, { seed: data.seed, notifies: true });
const { meters, replies, timeline } = engine.core;
const wallClock = new WallClock(config, timeline.ticks, data.epoch, data.followsWallClock);
const load = new LoadMeter(meters, config.sampleRate);
const port = attach(data.device);
const guard = new OutputGuard(engine.core);

function compute(frames: number): void {
  const { inputs, outputs } = port;
  load.begin();
  for (let frame = 0; frame < frames; frame += config.blockSize) {
    engine.takeCommands();
    for (let i = 0; i < inputs.length; i++) engine.writeInput(i, inputs[i], frame, 1);
    engine.compute();
    for (let i = 0; i < outputs.length; i++) engine.readOutput(i, outputs[i], frame, 1);
    engine.advance();
  }
  guard.check(outputs, frames);
  load.end(frames);
}

function rehearse(): void {
  do {
    timeline.ticks[Tick.blockStart] = 0;
    compute(config.blockSize);
    replies.announce();
  } while (Atomics.load(cues, 0) === Cue.rehearse);
  meters.fill(0);
  for (const output of port.outputs) output.fill(0);
  collectGarbage();
}

/** Without an `alarm`, the helpers are woken by their first jobs, and do not wait for long. */
function playPeriod(alarm: Alarm | undefined): boolean {
  const frames = port.nextPeriod(alarm);
  if (frames === 0) return false;
  wallClock.beginPeriod(port.time, frames);
  compute(frames);
  if (alarm) engine.core.scheduler.endPeriod();
  port.finishPeriod();
  wallClock.readDrift(meters, Meter.drift);
  replies.announce();
  return true;
}

Atomics.wait(cues, 0, Cue.wait);
if (Atomics.load(cues, 0) === Cue.rehearse) rehearse();
const refusal = data.priority > 0 ? setPriority(data.priority) : '';
const alarm = data.priority > 0 && refusal === '' ? engine.core.scheduler.endPeriod() : undefined;
parentPort?.postMessage(refusal);
while (playPeriod(alarm));
engine.stop();
