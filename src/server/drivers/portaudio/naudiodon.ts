/** naudiodon's addon, which binds PortAudio. Only the device process loads it. */
import { createRequire } from 'node:module';

export interface Device {
  readonly id: number;
  readonly name: string;
  readonly hostAPIName: string;
  readonly maxInputChannels: number;
  readonly maxOutputChannels: number;
  readonly defaultSampleRate: number;
}

export const FLOAT_32 = 1;

export interface StreamOptions {
  readonly deviceId: number;
  readonly channelCount: number;
  readonly sampleRate: number;
  readonly sampleFormat: typeof FLOAT_32;
  readonly framesPerBuffer: number;
  /** How many buffers may wait between us and PortAudio's callback. */
  readonly maxQueue: number;
  readonly closeOnError: false;
}

/** Interleaved samples. `read` waits for the device, and `write` for room in the queue. */
export interface Stream {
  start(): void;
  read(bytes: number): Promise<{ buf: Buffer }>;
  write(samples: Buffer): Promise<unknown>;
  quit(how: 'ABORT'): Promise<void>;
}

export interface Naudiodon {
  getDevices(): Device[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { defaultInput: number; defaultOutput: number }[] };
  create(options: { inOptions?: StreamOptions; outOptions?: StreamOptions }): Stream;
}

/** The package's own entry point is passed by: it installs a SIGSEGV handler that writes crash.log files. */
export function loadNaudiodon(): Naudiodon {
  try {
    return createRequire(import.meta.url)('naudiodon/build/Release/naudiodon.node') as Naudiodon;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason =
      code === 'MODULE_NOT_FOUND' ? 'is not installed, or not built' : `does not load: ${message}`;
    throw new Error(`the package naudiodon ${reason}`, { cause: error });
  }
}
