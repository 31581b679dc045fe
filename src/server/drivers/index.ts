/** Chooses a driver. */
import { messageOf } from '../user-error.js';
import {
  DRIVER_NAMES,
  type Driver,
  type DriverHandle,
  type DriverName,
  type DriverRequest,
  type Port,
} from './driver.js';
import { JackPort, describeJack, openJack } from './jack.js';
import { NullPort, openNull } from './null.js';
import { PortAudioPort, describePortAudio, openPortAudio } from './portaudio/index.js';
import { WholeBlocks } from './whole-blocks.js';

interface Kind {
  open(request: DriverRequest): Driver | Promise<Driver>;
  attach(handle: DriverHandle): Port;
  describe(): string[] | Promise<string[]>;
}

const KINDS: Record<DriverName, Kind> = {
  jack: {
    open: openJack,
    attach: (handle) => new WholeBlocks(new JackPort(handle), handle),
    describe: describeJack,
  },
  portaudio: {
    open: openPortAudio,
    attach: (handle) => new PortAudioPort(handle),
    describe: describePortAudio,
  },
  null: {
    open: openNull,
    attach: (handle) => new NullPort(handle),
    describe: () => ['no sound, paced by a clock'],
  },
};

function silenceWarning(failures: string[]): string[] {
  const rule = '*'.repeat(78);
  const lines = [
    'WARNING: NO AUDIO DEVICE. The server runs, but you will hear nothing.',
    ...failures.map((failure) => `  ${failure}`),
    'Run `kilonova devices` to look for one, or pass `--driver null` to want none.',
  ];
  return [rule, ...lines.map((line) => `* ${line}`), rule];
}

/** Control thread. Opens the named driver or throws; with no name, the first that works. Logs which. */
export async function openDriver(name: DriverName | undefined, request: DriverRequest): Promise<Driver> {
  const failures: string[] = [];
  for (const candidate of name ? [name] : DRIVER_NAMES) {
    let driver: Driver;
    try {
      driver = await KINDS[candidate].open(request);
    } catch (error) {
      failures.push(`${candidate}: ${messageOf(error)}`);
      continue;
    }
    const fellSilent = candidate === 'null' && name === undefined;
    for (const line of fellSilent ? silenceWarning(failures) : failures) request.log(line);
    request.log(`Audio driver: ${candidate}, ${driver.sampleRate} Hz, ${driver.period} frames a period`);
    return driver;
  }
  throw new Error(`cannot open the audio driver ${failures.join('; ')}`);
}

/** Audio thread. */
export function attach(handle: DriverHandle): Port {
  return KINDS[handle.name].attach(handle);
}

/** The text of `kilonova devices`. */
export async function describeDevices(): Promise<string> {
  const lines: string[] = [];
  for (const name of DRIVER_NAMES) {
    lines.push(name);
    try {
      lines.push(...(await KINDS[name].describe()).map((line) => `  ${line}`));
    } catch (error) {
      lines.push(`  not available: ${messageOf(error)}`);
    }
  }
  return lines.join('\n');
}
