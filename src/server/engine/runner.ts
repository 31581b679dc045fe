import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { DspThread } from '../../dsp/dsp-thread.js';
import { CALL_HOST } from '../../dsp/hosted/records.js';
import type { World } from '../../memory/world.js';
import type { JobRunner } from '../../pgroup/scheduling.js';
import { discountMemory, flushToZero } from '../native.js';
import { type NativeHost, attachHost } from '../plugins/native-addon.js';
import type { CodeMessage } from '../protocol/code.js';
import type { Layout } from '../protocol/layout.js';
import { JobTimer } from './job-timer.js';

/** Runs jobs on the audio thread or a helper, and keeps that thread's compiled code up to date. */
export class Runner implements JobRunner {
  readonly dsp: DspThread;
  readonly host: NativeHost | undefined;
  readonly #timer: JobTimer;
  readonly #words: Int32Array;
  readonly #sent: number;
  readonly #offline: boolean;
  #received: number;

  /** Blocks until the runtime has been compiled and sent. `missed` messages of code will never reach the port. */
  constructor(
    world: World,
    layout: Layout,
    thread: number,
    private readonly port: MessagePort,
    missed = 0,
  ) {
    this.#offline = world.config.offline ?? false;
    this.#received = missed;
    this.#words = world.heap.i32;
    this.#sent = layout.codeSent >> 2;
    Atomics.wait(this.#words, this.#sent, 0);
    this.dsp = new DspThread(world, thread, this.#receive().kernels, () => this.catchUp());
    this.#timer = new JobTimer(world, thread, this.dsp);
    // Loading the addon reads a file, so it cannot wait until a def needs it.
    this.host = attachHost(world, this.dsp.kernels);
    if (this.host) this.dsp.kernels[CALL_HOST] = this.host.callUnit;
    flushToZero();
  }

  /** Takes in one message of code, if there is one. This allocates, and is the only thing here that does. */
  takeCode(): boolean {
    // The count rises only after the message is in every port.
    if (Atomics.load(this.#words, this.#sent) === this.#received) return false;
    const { kernels, entry, module } = this.#receive();
    this.dsp.addKernels(kernels);
    if (module) this.dsp.install(entry, module);
    else this.dsp.uninstall(entry);
    // V8 charges a module's machine code to every thread, and would answer some hundreds with a full collection.
    if (!this.#offline) discountMemory();
    return true;
  }

  catchUp(): void {
    while (this.takeCode());
  }

  runJob(job: number): void {
    this.catchUp();
    if (this.#timer.isOn) this.#timer.runJob(job);
    else this.dsp.runJob(job);
  }

  spinning(begins: boolean): void {
    this.#timer.spinning(begins);
  }

  jobFailed(job: number): void {
    this.dsp.rescue.finish(job);
    this.#timer.endJob(job);
  }

  finishJob(job: number): void {
    this.catchUp();
    this.dsp.rescue.finish(job);
  }

  #receive(): CodeMessage {
    this.#received++;
    return receiveMessageOnPort(this.port)?.message as CodeMessage;
  }
}
