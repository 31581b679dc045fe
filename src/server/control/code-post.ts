import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { CompiledDef, CompiledKernel } from '../../dsp/compiled.js';
import type { World } from '../../memory/world.js';
import type { CodeMessage } from '../protocol/code.js';
import type { Layout } from '../protocol/layout.js';

/** Sends compiled code to every thread that runs jobs, whether it has started yet or not. Control thread. */
export class CodePost {
  /** The receiving end for each thread. */
  readonly ports: readonly MessagePort[];
  readonly #senders: readonly MessagePort[];
  readonly #sentKernels = new Set<string>();

  constructor(
    private readonly world: World,
    private readonly layout: Layout,
  ) {
    const channels = Array.from({ length: world.config.threads }, () => new MessageChannel());
    this.ports = channels.map(({ port2 }) => port2);
    this.#senders = channels.map(({ port1 }) => port1);
  }

  /** Must come first. The threads wait for it. */
  sendRuntime(kernels: readonly CompiledKernel[]): void {
    this.#post({ kernels, entry: 0 });
    Atomics.notify(this.world.heap.i32, this.layout.codeSent >> 2);
  }

  install(entry: number, { kernels, module }: CompiledDef): void {
    this.#post({ kernels, entry, module });
  }

  uninstall(entry: number): void {
    this.#post({ kernels: [], entry });
  }

  #post(message: CodeMessage): void {
    const kernels = message.kernels.filter(({ name }) => !this.#sentKernels.has(name));
    for (const { name } of kernels) this.#sentKernels.add(name);
    for (const port of this.#senders) port.postMessage({ ...message, kernels });
    Atomics.add(this.world.heap.i32, this.layout.codeSent >> 2, 1);
  }
}
