/** What the compiler hands to the threads that run code. All of it survives `postMessage`. */

/** A function of the runtime, compiled once and imported by name. */
export interface CompiledKernel {
  readonly name: string;
  readonly module: WebAssembly.Module;
}

/** The values of a def's `Def` record that the compiler determines. */
export interface DefFacts {
  readonly flags: number;
  readonly cost: number;
  readonly scopeBytes: number;
  readonly unitCount: number;
  readonly controlCount: number;
  readonly synthBytes: number;
  readonly settingsOffset: number;
  readonly footprint: number;
}

export interface CompiledDef extends DefFacts {
  readonly module: WebAssembly.Module;
  /** Every kernel that it needs, each after those that it calls. */
  readonly kernels: readonly CompiledKernel[];
}

/** How many places of the function table one def takes: its start and its block function. */
export const ENTRIES_PER_DEF = 2;
