import type { CompiledKernel } from '../../dsp/compiled.js';

/** What the control thread posts to every thread that runs jobs. The first holds only the runtime's kernels. */
export interface CodeMessage {
  /** Those that have not been sent before. */
  readonly kernels: readonly CompiledKernel[];
  readonly entry: number;
  /** The code to put at `entry`. Without it, the entry is emptied. */
  readonly module?: WebAssembly.Module;
}
