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
  /** What /u_cmd may ask, each unit's in the order of its handlers. */
  readonly unitCommands: readonly { readonly unit: number; readonly name: string }[];
}

export interface EncodedKernel {
  readonly name: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** A def as WebAssembly, of which V8 has yet to make machine code. */
export interface EncodedDef extends DefFacts {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Every kernel that it needs, each after those that it calls. */
  readonly kernels: readonly EncodedKernel[];
}

export interface CompiledDef {
  readonly module: WebAssembly.Module;
  readonly kernels: readonly CompiledKernel[];
}

/** How many places of the function table one def takes: its start, its block function, its end and its `pull`. */
export const ENTRIES_PER_DEF = 4;
