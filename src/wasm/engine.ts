import { setFlagsFromString } from 'node:v8';

let configured = false;

/** Compiles to optimised machine code at once. Never call it on a thread that plays. */
export function compileModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (!configured) {
    // By default V8 would compile each function on its first call, on the audio thread, and poorly at first.
    setFlagsFromString('--no-wasm-lazy-compilation');
    setFlagsFromString('--no-liftoff');
    configured = true;
  }
  return new WebAssembly.Module(bytes);
}
