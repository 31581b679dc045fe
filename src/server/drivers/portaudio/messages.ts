/** How the server talks to the device process. */
import { type ChildProcess, fork } from 'node:child_process';
import { entryPoint } from '../../worker-options.js';
import type { DriverRequest } from '../driver.js';

export type Wanted = Omit<DriverRequest, 'log'> & { readonly period: number };

export interface Opened {
  readonly kind: 'opened';
  readonly sampleRate: number;
  /** The channels in use, which are fewer than those wanted if the device has fewer. */
  readonly inputs: number;
  readonly outputs: number;
  readonly lines: string[];
}

/** One period, interleaved. The device process sends its input, and is answered with the output. */
export interface Samples {
  readonly kind: 'samples';
  readonly samples: Float32Array;
}

export interface Failed {
  readonly kind: 'failed';
  readonly reason: string;
}

export interface Xrun {
  readonly kind: 'xrun';
}

export type ToDevice = { kind: 'list' } | { kind: 'open'; wanted: Wanted } | { kind: 'start' } | Samples;
export type FromDevice = { kind: 'listed'; lines: string[] } | Opened | Samples | Xrun | Failed;

export class DeviceProcess {
  #child: ChildProcess;
  /** What has been sent, for as long as a second process may be given it. */
  #unanswered: ToDevice[] | undefined = [];

  /** The end of the process is heard as a failure, unless it is a first crash before any answer. */
  constructor(private readonly hear: (message: FromDevice) => void) {
    this.#child = this.#start();
  }

  #start(): ChildProcess {
    const child = fork(entryPoint('./drivers/portaudio/device-process.js'), {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      env: { ...process.env, JACK_NO_START_SERVER: '1' },
    });
    child.once('message', () => (this.#unanswered = undefined));
    child.on('message', this.hear);
    child.on('error', (error) => this.hear({ kind: 'failed', reason: error.message }));
    child.on('exit', (code, signal) => {
      const requests = this.#unanswered;
      this.#unanswered = undefined;
      if (signal === null || requests === undefined)
        return this.hear({
          kind: 'failed',
          reason: `PortAudio's process ended (${signal ?? `status ${code}`})`,
        });
      // PortAudio can abort while it looks for devices.
      this.#child = this.#start();
      for (const request of requests) this.send(request);
    });
    return child;
  }

  send(message: ToDevice): void {
    this.#unanswered?.push(message);
    if (this.#child.connected) this.#child.send(message);
  }

  /** Asks the process to release the device and end, and kills it if it is stuck. */
  close(): void {
    this.#unanswered = undefined;
    if (this.#child.connected) this.#child.disconnect();
    setTimeout(() => this.#child.kill('SIGKILL'), 1000).unref();
  }
}
