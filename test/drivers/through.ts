// A driver with a stand-in for the engine, which copies each input to the output of the same number.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { machine } from 'node:os';
import { getHeapSpaceStatistics } from 'node:v8';
import { Worker, isMainThread, workerData } from 'node:worker_threads';
import type { Test } from 'tap';
import type { DriverHandle, DriverName, DriverRequest, Port } from '../../src/server/drivers/driver.js';
import { attach, openDriver } from '../../src/server/drivers/index.js';
import { setPriority } from '../../src/server/native.js';
import { needsJack, until } from '../support/jack.js';
import { skipIf } from '../support/tools.js';

const [PERIODS, FRAMES, STALL, GARBAGE] = [0, 1, 2, 3];
const [WARM_PERIODS, MEASURED_PERIODS] = [50, 500];

function copy(port: Port, status: Int32Array, periods: number): void {
  for (let frames; periods-- > 0 && (frames = port.nextPeriod()) > 0; port.finishPeriod()) {
    for (let channel = 0; channel < port.outputs.length; channel++) {
      if (channel < port.inputs.length) port.outputs[channel].set(port.inputs[channel]);
    }
    Atomics.store(status, FRAMES, frames);
    Atomics.add(status, PERIODS, 1);
    Atomics.wait(status, STALL, 1);
  }
}

if (!isMainThread) {
  const { handle, status, priority } = workerData as {
    handle: DriverHandle;
    status: Int32Array;
    priority: number;
  };
  if (priority > 0) setPriority(priority);
  const port = attach(handle);
  const youngBytes = () =>
    getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_used_size ?? 0;
  copy(port, status, WARM_PERIODS);
  // Weighing allocates too.
  const [first, before] = [youngBytes(), youngBytes()];
  copy(port, status, MEASURED_PERIODS);
  Atomics.store(status, GARBAGE, youngBytes() - before - (before - first));
  copy(port, status, 2 ** 30);
}

/** naudiodon's own PortAudio has no JACK. With this environment it loads the system's. */
export const SYSTEM_PORTAUDIO = { LD_LIBRARY_PATH: `/usr/lib/${machine()}-linux-gnu` };

export function needsPortAudio() {
  const packages = createRequire(import.meta.url).resolve.paths('naudiodon') ?? [];
  const built = packages.some((folder) => existsSync(`${folder}/naudiodon/build/Release/naudiodon.node`));
  const installed = existsSync(`${SYSTEM_PORTAUDIO.LD_LIBRARY_PATH}/libportaudio.so.2`);
  return {
    skip:
      needsJack('jack_iodelay').skip ||
      skipIf(!built && 'not built: naudiodon').skip ||
      skipIf(!installed && 'not installed: libportaudio2').skip,
  };
}

/** Sets environment variables until the test ends. `undefined` removes one. */
export function useEnvironment(t: Test, env: NodeJS.ProcessEnv): void {
  const set = (name, value) =>
    value === undefined ? Reflect.deleteProperty(process.env, name) : (process.env[name] = value);
  for (const [name, value] of Object.entries(env)) {
    t.teardown(set.bind(null, name, process.env[name]));
    set(name, value);
  }
}

/** Opens and starts a driver, and waits for its first period. */
export async function playThrough(
  t: Test,
  name: DriverName | undefined,
  request: Partial<DriverRequest> = {},
) {
  const lines: string[] = [];
  const log = (line: string) => lines.push(line);
  const driver = await openDriver(name, { inputs: 2, outputs: 2, blockSize: 64, log, ...request });
  const status = new Int32Array(new SharedArrayBuffer(16));
  const worker = new Worker(new URL(import.meta.url), {
    execArgv: [],
    workerData: { handle: driver.handle, status, priority: driver.priority },
  });
  const ended = once(worker, 'exit');
  const close = () => driver.close().then(() => ended);
  t.teardown(close);
  const lost = new Promise<string>((resolve) => driver.start(resolve));
  const periods = (count: number) => {
    const goal = status[PERIODS] + count;
    return until(`${count} periods`, () => status[PERIODS] >= goal);
  };
  await periods(1);
  return {
    driver,
    lines,
    worker,
    lost,
    close,
    periods,
    frames: () => status[FRAMES],
    /** Makes the audio thread stop in the middle of a period, or go on. */
    stall(stalled: boolean) {
      Atomics.store(status, STALL, Number(stalled));
      Atomics.notify(status, STALL);
    },
    /** What the audio thread allocates for each period, in bytes. */
    async garbage() {
      await periods(WARM_PERIODS + MEASURED_PERIODS + 1);
      return status[GARBAGE] / MEASURED_PERIODS;
    },
  };
}
