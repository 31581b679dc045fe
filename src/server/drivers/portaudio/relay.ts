/**
 * Entry point of the worker between the device process and the audio thread, which may do no I/O.
 * It is not the control thread, so that a burst of commands does not hold up the sound.
 */
import { parentPort, workerData } from 'node:worker_threads';
import { Exchange, Turn } from '../exchange.js';
import { DeviceProcess, type Failed, type Opened, type Wanted, type Xrun } from './messages.js';

export interface RelayData {
  readonly wanted: Wanted;
  readonly shared: SharedArrayBuffer;
}
export type ToRelay = 'start' | 'close';
export type FromRelay = Opened | Xrun | Failed;

/** PortAudio does not say when a device is unplugged: its periods just stop. */
const PATIENCE_MILLISECONDS = 5000;

const { wanted, shared } = workerData as RelayData;
const { handoff, time, inputs, outputs } = new Exchange({ ...wanted, shared });
const { period } = wanted;
const tell = (message: FromRelay): void => parentPort?.postMessage(message);
let opened: Opened;

/** Returns the output for one period of input. Waits for the audio thread. */
function compute(input: Float32Array): Float32Array {
  const output = new Float32Array(opened.outputs * period);
  inputs.slice(0, opened.inputs).forEach((samples, channel) => {
    for (let i = 0; i < period; i++) samples[i] = input[i * opened.inputs + channel];
  });
  time[0] = Date.now() / 1000;
  handoff[1] = period;
  Atomics.compareExchange(handoff, 0, Turn.idle, Turn.computing);
  Atomics.notify(handoff, 0);
  while (Atomics.load(handoff, 0) === Turn.computing) Atomics.wait(handoff, 0, Turn.computing);
  outputs.slice(0, opened.outputs).forEach((samples, channel) => {
    for (let i = 0; i < period; i++) output[i * opened.outputs + channel] = samples[i];
  });
  return output;
}

const expectAnswer = () =>
  setTimeout(
    () => tell({ kind: 'failed', reason: 'the audio device does not answer' }),
    PATIENCE_MILLISECONDS,
  );
let watchdog = expectAnswer();

const device = new DeviceProcess((message) => {
  if (message.kind === 'samples') {
    device.send({ kind: 'samples', samples: compute(message.samples) });
    watchdog.refresh();
  } else if (message.kind === 'xrun') tell(message);
  else if (message.kind !== 'listed') {
    clearTimeout(watchdog);
    if (message.kind === 'opened') opened = message;
    tell(message);
  }
});
device.send({ kind: 'open', wanted });

parentPort?.on('message', (order: ToRelay) => {
  if (order === 'start') {
    watchdog = expectAnswer();
    return device.send({ kind: 'start' });
  }
  clearTimeout(watchdog);
  device.close();
  parentPort?.unref();
});
