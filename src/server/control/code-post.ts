import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { CompiledDef, CompiledKernel } from '../../dsp/compiled.js';
import type { World } from '../../memory/world.js';
import type { CodeMessage } from '../protocol/code.js';
import type { Layout } from '../protocol/layout.js';
import { MachineCode } from './machine-code.js';

/** Sends compiled code to every thread that runs jobs, whether it has started yet or not. Control thread. */
export class CodePost {
  /** The receiving end for each thread. */
  readonly ports: readonly MessagePort[];
  readonly machine = new MachineCode();
  readonly #senders: MessagePort[];
  readonly #sentKernels = new Map<string, CompiledKernel>();
  /** By entry, code that is still being made. Each settles once that has been sent. */
  readonly #coming = new Map<number, Promise<void>>();
  /** By entry. */
  readonly #installed = new Map<number, WebAssembly.Module>();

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

  /** While some code is still to come: settles when that has been sent. */
  get backlog(): Promise<void> | undefined {
    return this.#coming.size > 0 ? this.#allSent() : undefined;
  }

  install(entry: number, code: CompiledDef | Promise<CompiledDef>): void {
    if (code instanceof Promise) return this.#installLater(entry, code);
    this.#coming.delete(entry);
    this.#installed.set(entry, code.module);
    this.#post({ ...code, entry });
  }

  uninstall(entry: number): void {
    this.#coming.delete(entry);
    this.#installed.delete(entry);
    this.#post({ kernels: [], entry });
  }

  /** A new port for the successor of a dead thread, with the code in use; and how many fewer messages that is. */
  reopen(thread: number): { codePort: MessagePort; missedCode: number } {
    const { port1, port2 } = new MessageChannel();
    this.#senders[thread].close();
    this.#senders[thread] = port1;
    const sent = Atomics.load(this.world.heap.i32, this.layout.codeSent >> 2);
    const messages: CodeMessage[] = sent > 0 ? [{ kernels: [...this.#sentKernels.values()], entry: 0 }] : [];
    for (const [entry, module] of this.#installed) messages.push({ kernels: [], entry, module });
    for (const message of messages) port1.postMessage(message);
    return { codePort: port2, missedCode: sent - messages.length };
  }

  async #allSent(): Promise<void> {
    await Promise.all(this.#coming.values());
  }

  #installLater(entry: number, code: Promise<CompiledDef>): void {
    const sent = code.then((ready) => {
      if (this.#coming.get(entry) === sent) this.install(entry, ready);
    });
    this.#coming.set(entry, sent);
    // Whoever waits for the code reports its failure.
    sent.catch(() => {});
  }

  #post(message: CodeMessage): void {
    const kernels = message.kernels.filter(({ name }) => !this.#sentKernels.has(name));
    for (const kernel of kernels) this.#sentKernels.set(kernel.name, kernel);
    for (const port of this.#senders) port.postMessage({ ...message, kernels });
    Atomics.add(this.world.heap.i32, this.layout.codeSent >> 2, 1);
  }
}
