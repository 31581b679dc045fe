import type { CompiledDef, EncodedDef } from '../../dsp/compiled.js';
import { compileAside } from '../../wasm/engine.js';

/** Has V8's own threads make machine code of defs, while the background goes on to the next. Control thread. */
export class MachineCode {
  readonly #kernels = new Map<string, Promise<WebAssembly.Module>>();
  /** V8 shares code between equal modules, but would block this thread until the first of them is done. */
  readonly #underway = new Map<Uint8Array, Promise<WebAssembly.Module>>();

  async compile(def: EncodedDef): Promise<CompiledDef> {
    const compileKernel = async ({ name, bytes }: EncodedDef['kernels'][number]) => {
      const module = this.#kernels.get(name) ?? compileAside(bytes);
      this.#kernels.set(name, module);
      return { name, module: await module };
    };
    const [module, ...kernels] = await Promise.all([
      this.#compileOnce(def.bytes),
      ...def.kernels.map(compileKernel),
    ]);
    return { module, kernels };
  }

  #compileOnce(bytes: EncodedDef['bytes']): Promise<WebAssembly.Module> {
    for (const [other, module] of this.#underway) if (Buffer.compare(other, bytes) === 0) return module;
    const module = compileAside(bytes).finally(() => this.#underway.delete(bytes));
    this.#underway.set(bytes, module);
    return module;
  }
}
