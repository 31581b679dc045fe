/** The PortAudio driver. Samples pass from a process that holds the device, through a relay, to the audio thread. */
import { Worker } from 'node:worker_threads';
import { WORKER_OPTIONS, entryPoint } from '../../worker-options.js';
import { type Driver, type DriverRequest, type Port, choosePeriod } from '../driver.js';
import { Exchange, Turn } from '../exchange.js';
import { DeviceProcess, type Opened } from './messages.js';
import type { FromRelay, RelayData, ToRelay } from './relay.js';

const DEFAULT_PERIOD = 512;

export async function openPortAudio(request: DriverRequest): Promise<Driver> {
  const { inputs, outputs, blockSize, device, outputDevice } = request;
  const period = choosePeriod(request, DEFAULT_PERIOD);
  const { handoff, shared } = new Exchange({ inputs, outputs, blockSize });
  const wanted = { inputs, outputs, blockSize, device, outputDevice, period, sampleRate: request.sampleRate };
  const relay = new Worker(entryPoint('./drivers/portaudio/relay.js'), {
    ...WORKER_OPTIONS,
    workerData: { wanted, shared } satisfies RelayData,
  });
  const ended = new Promise((resolve) => relay.once('exit', resolve));
  const failure = new Promise<string>((resolve) => {
    relay.on('message', (message: FromRelay) => message.kind === 'failed' && resolve(message.reason));
    relay.on('error', (error) => resolve(error.message));
  });
  const success = new Promise<Opened>((resolve) => {
    relay.on('message', (message: FromRelay) => message.kind === 'opened' && resolve(message));
  });
  let xruns = 0;
  relay.on('message', (message: FromRelay) => message.kind === 'xrun' && xruns++);
  const close = async (): Promise<void> => {
    Atomics.store(handoff, 0, Turn.closed);
    Atomics.notify(handoff, 0);
    relay.postMessage('close' satisfies ToRelay);
    await ended;
  };

  const opened = await Promise.race([success, failure]);
  if (typeof opened === 'string') {
    await close();
    throw new Error(opened);
  }
  const { sampleRate, lines } = opened;
  for (const line of lines) request.log(line);
  return {
    name: 'portaudio',
    sampleRate,
    period,
    priority: 0,
    handle: { name: 'portaudio', inputs, outputs, blockSize, sampleRate, period, shared },
    start(onLost) {
      relay.postMessage('start' satisfies ToRelay);
      void failure.then((reason) => Atomics.load(handoff, 0) !== Turn.closed && onLost(reason));
    },
    xruns: () => xruns,
    close,
  };
}

export class PortAudioPort extends Exchange implements Port {
  nextPeriod(): number {
    const { handoff } = this;
    while (Atomics.load(handoff, 0) === Turn.idle) Atomics.wait(handoff, 0, Turn.idle);
    return Atomics.load(handoff, 0) === Turn.closed ? 0 : handoff[1];
  }

  finishPeriod(): void {
    Atomics.compareExchange(this.handoff, 0, Turn.computing, Turn.idle);
    Atomics.notify(this.handoff, 0);
  }
}

export function describePortAudio(): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const device = new DeviceProcess((message) => {
      if (message.kind === 'listed') resolve(message.lines.length > 0 ? message.lines : ['no devices']);
      if (message.kind === 'failed') reject(new Error(message.reason));
      device.close();
    });
    device.send({ kind: 'list' });
  });
}
