/** The entry point of the audio thread. It posts one message when it is ready, and then never turns its event loop. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { World } from '../../memory/world.js';
import type { DriverHandle } from '../drivers/driver.js';
import { attach } from '../drivers/index.js';
import { Meter } from '../engine/core.js';
import { Engine } from '../engine/engine.js';
import { setPriority } from '../native.js';
import { layOut } from '../protocol/layout.js';
import type { SharedWorld } from '../threads.js';
import { LoadMeter } from './load-meter.js';
import { OutputGuard } from './output-guard.js';
import { WallClock } from './wall-clock.js';

export interface AudioThreadData extends SharedWorld {
  readonly device: DriverHandle;
  readonly codePort: MessagePort;
  readonly priority: number;
  readonly seed: number;
  /** The zero of time tags, in seconds since 1970. */
  readonly epoch: number;
  readonly followsWallClock: boolean;
}

const data = workerData as AudioThreadData;
const { config } = data;
const world = new World(config, data.memory);
const engine = new Engine(world, layOut(world), data.codePort, { seed: data.seed, notifies: true });
const { meters, replies, timeline } = engine.core;
const wallClock = new WallClock(config, timeline.ticks, data.epoch, data.followsWallClock);
const load = new LoadMeter(meters, config.sampleRate);
const port = attach(data.device);
const guard = new OutputGuard(engine.core);
const { scheduler } = engine;
const refusal = data.priority > 0 ? setPriority(data.priority) : '';
const realTime = data.priority > 0 && refusal === '';
const alarm = realTime ? scheduler.endPeriod() : undefined;

function computePeriod(frames: number): void {
  const { inputs, outputs } = port;
  load.begin();
  wallClock.beginPeriod(port.time, frames);
  wallClock.readDrift(meters, Meter.drift);
  for (let frame = 0; frame < frames; frame += config.blockSize) {
    engine.takeCommands();
    for (let i = 0; i < inputs.length; i++) engine.writeInput(i, inputs[i], frame, 1);
    engine.compute();
    for (let i = 0; i < outputs.length; i++) engine.readOutput(i, outputs[i], frame, 1);
    engine.advance();
  }
  guard.check(outputs, frames);
  load.end(frames);
  if (realTime) scheduler.endPeriod();
  port.finishPeriod();
  replies.announce();
}

parentPort?.postMessage(refusal);
for (let frames = port.nextPeriod(alarm); frames > 0; frames = port.nextPeriod(alarm)) computePeriod(frames);
engine.stop();
