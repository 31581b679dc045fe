/** Compiles each kernel once per server, as a module of its own, when a def first needs it. */
import { compileFor } from '../../memory/target.js';
import type { World } from '../../memory/world.js';
import { encodeModule } from '../../wasm/binary/module.js';
import { compileModule } from '../../wasm/engine.js';
import { callbacksOf, recordKernel } from '../../wasm/kernel.js';
import type { CompiledKernel, EncodedKernel } from '../compiled.js';

type Entry = EncodedKernel & { readonly calls: readonly string[] };

const caches = new WeakMap<World, Map<string, Entry>>();
const modules = new WeakMap<Uint8Array, WebAssembly.Module>();

function encodeKernel(name: string, world: World): Entry {
  const { bytes, kernels } = compileFor(world, () => encodeModule([recordKernel(name)], [name]));
  return { name, bytes, calls: kernels };
}

/** The named kernels and all that they call, each after those that it calls. */
export function encodeKernels(names: readonly string[], world: World): EncodedKernel[] {
  const cache = caches.get(world) ?? new Map<string, Entry>();
  caches.set(world, cache);
  const needed = new Set<Entry>();
  const visit = (name: string): void => {
    const callbacks = callbacksOf(name);
    if (callbacks) return callbacks.forEach(visit);
    const entry = cache.get(name) ?? encodeKernel(name, world);
    if (needed.has(entry)) return;
    cache.set(name, entry);
    entry.calls.forEach(visit);
    needed.add(entry);
  };
  names.forEach(visit);
  return [...needed];
}

/** The same, as machine code. */
export function compileKernels(names: readonly string[], world: World): CompiledKernel[] {
  return encodeKernels(names, world).map(({ name, bytes }) => {
    const module = modules.get(bytes) ?? compileModule(bytes);
    modules.set(bytes, module);
    return { name, module };
  });
}
