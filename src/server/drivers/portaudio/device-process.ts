/**
 * Entry point of the process that holds PortAudio. Apart from the server, it cannot print among the server's
 * lines, block the server's thread pool, or take the server down when a sound card's library crashes.
 */
import { setTimeout as delay } from 'node:timers/promises';
import { findDevice, label } from './choose.js';
import type { FromDevice, ToDevice, Wanted } from './messages.js';
import { type Device, FLOAT_32, type Stream, type StreamOptions, loadNaudiodon } from './naudiodon.js';

/** Periods of output that wait for the device: the slack for threads that do not run in real time. */
const QUEUED_PERIODS = 2;
const QUIT_MILLISECONDS = 300;

let playing:
  { stream: Stream; inputBytes: number; outputBytes: number; queuedMilliseconds: number } | undefined;
/** When the server was last asked for a period. */
let askedAt = 0;

function send(message: FromDevice): void {
  if (process.connected) process.send?.(message);
}

function list(): string[] {
  const describe = (device: Device) =>
    `"${label(device)}": ${device.maxInputChannels} in, ${device.maxOutputChannels} out, ${device.defaultSampleRate} Hz`;
  return loadNaudiodon().getDevices().map(describe);
}

function chooseDevices(wanted: Wanted): { input?: Device; output?: Device } {
  const naudiodon = loadNaudiodon();
  const devices = naudiodon.getDevices();
  const { HostAPIs, defaultHostAPI } = naudiodon.getHostAPIs();
  const usual = (side: 'defaultInput' | 'defaultOutput') =>
    [HostAPIs[defaultHostAPI], ...HostAPIs].map((host) => devices[host?.[side]]).find(Boolean);
  const { device: inputName, outputDevice: outputName = inputName } = wanted;
  const input = inputName ? findDevice(devices, inputName, 'maxInputChannels') : usual('defaultInput');
  const output = outputName ? findDevice(devices, outputName, 'maxOutputChannels') : usual('defaultOutput');
  if (wanted.outputs === 0 && wanted.inputs > 0 && input) return { input };
  if (!output) {
    throw new Error(
      outputName
        ? `no output device is named '${outputName}' (see kilonova devices)`
        : 'there is no output device',
    );
  }
  return { input: wanted.inputs > 0 ? input : undefined, output };
}

function open(wanted: Wanted): void {
  const { input, output } = chooseDevices(wanted);
  const sampleRate = wanted.sampleRate || ((output ?? input)?.defaultSampleRate ?? 0);
  const inputs = Math.min(wanted.inputs, input?.maxInputChannels ?? 0);
  // With no channels at all, one silent output still gives the pace.
  const outputs = Math.min(Math.max(wanted.outputs, 1), output?.maxOutputChannels ?? 0);
  const options = (device: Device, channelCount: number): StreamOptions => ({
    deviceId: device.id,
    channelCount,
    sampleRate,
    sampleFormat: FLOAT_32,
    framesPerBuffer: wanted.period,
    maxQueue: QUEUED_PERIODS,
    closeOnError: false,
  });
  const stream = loadNaudiodon().create({
    ...(input && { inOptions: options(input, inputs) }),
    ...(output && { outOptions: options(output, outputs) }),
  });
  playing = {
    stream,
    inputBytes: 4 * inputs * wanted.period,
    outputBytes: 4 * outputs * wanted.period,
    queuedMilliseconds: (1000 * QUEUED_PERIODS * wanted.period) / sampleRate,
  };
  const report = (side: string, device: Device | undefined, used: number, asked: number) =>
    asked === 0
      ? []
      : [`PortAudio: ${used} of ${asked} ${side}${device ? ` on "${label(device)}"` : ': no device'}`];
  const lines = [
    ...report('inputs', input, inputs, wanted.inputs),
    ...report('outputs', output, outputs, wanted.outputs),
  ];
  send({ kind: 'opened', sampleRate, inputs, outputs, lines });
}

async function start(): Promise<void> {
  if (!playing) return;
  const { stream, outputBytes } = playing;
  for (let i = 0; i < QUEUED_PERIODS && outputBytes > 0; i++) await stream.write(Buffer.alloc(outputBytes));
  stream.start();
  await capture();
}

async function capture(): Promise<void> {
  if (!playing) return;
  const { stream, inputBytes } = playing;
  const samples = new Float32Array(inputBytes / 4);
  if (inputBytes > 0) new Uint8Array(samples.buffer).set((await stream.read(inputBytes)).buf);
  askedAt = performance.now();
  send({ kind: 'samples', samples });
}

async function play(samples: Float32Array): Promise<void> {
  // naudiodon does not pass on PortAudio's own reports. But the queue cannot have outlasted such a wait.
  if (playing && performance.now() - askedAt > playing.queuedMilliseconds) send({ kind: 'xrun' });
  if (samples.length > 0) {
    await playing?.stream.write(Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength));
  }
  await capture();
}

async function obey(message: ToDevice): Promise<void> {
  switch (message.kind) {
    case 'list':
      return send({ kind: 'listed', lines: list() });
    case 'open':
      return open(message.wanted);
    case 'start':
      return start();
    case 'samples':
      return play(message.samples);
  }
}

process.on('message', (message: ToDevice) => {
  obey(message).catch((error: Error) => send({ kind: 'failed', reason: error.message }));
});

// A terminal sends Ctrl-C to this process too, but it is the server that decides when the sound ends.
process.on('SIGINT', () => {});

process.on('disconnect', () => {
  // An ordinary exit would wait for ever for a read or write that the device no longer serves.
  void Promise.race([playing?.stream.quit('ABORT'), delay(QUIT_MILLISECONDS)]).finally(() =>
    process.kill(process.pid, 'SIGKILL'),
  );
});
