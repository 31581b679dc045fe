/** Compiles each kernel once per server, as a module of its own, when a def first needs it. */
import { compileFor } from '../../memory/target.js';
import type { World } from '../../memory/world.js';
import { encodeModule } from '../../wasm/binary/module.js';
import { compileModule } from '../../wasm/engine.js';
import { recordKernel } from '../../wasm/kernel.js';
import type { CompiledKernel } from '../compiled.js';

type Entry = CompiledKernel & { readonly calls: readonly string[] };

const caches = new WeakMap<World, Map<string, Entry>>();

function compileKernel(name: string, world: World): Entry {
  const { bytes, kernels } = compileFor(world, () => encodeModule([recordKernel(name)], [name]));
  return { name, module: compileModule(bytes), calls: kernels };
}

/** The named kernels and all that they call, each after those that it calls. */
export function compileKernels(names: readonly string[], world: World): CompiledKernel[] {
  const cache = caches.get(world) ?? new Map<string, Entry>();
  caches.set(world, cache);
  const needed = new Map<string, CompiledKernel>();
  const visit = (name: string) => {
    if (needed.has(name)) return;
    const entry = cache.get(name) ?? compileKernel(name, world);
    cache.set(name, entry);
    entry.calls.forEach(visit);
    needed.set(name, { name, module: entry.module });
  };
  names.forEach(visit);
  return [...needed.values()];
}
