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
  // Checking the stack in every turn of every loop costs a twentieth of the time, and our code does not
  // recurse. The flag holds for the whole process, where other people's modules may need the checks.
  setFlagsFromString('--no-wasm-stack-checks');
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    setFlagsFromString('--wasm-stack-checks');
  }
}
