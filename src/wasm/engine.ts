/** Has V8 compile modules to optimised machine code, all of it before the first call. Never on a thread that plays. */
import { setFlagsFromString } from 'node:v8';
import { stayingAlive } from './staying-alive.js';
import { HAS_TURBOSHAFT } from './v8-version.js';

let configured = false;
let underway = 0;

function begin(): void {
  if (!configured) {
    // By default V8 would compile each function on its first call, on the audio thread, and poorly at first.
    setFlagsFromString('--no-wasm-lazy-compilation');
    setFlagsFromString('--no-liftoff');
    // Speculation needs what the baseline code would have counted, and aborts the process without it. V8 draws
    // that conclusion itself only from flags given at its start. An older one would complain of the flag.
    if (HAS_TURBOSHAFT) setFlagsFromString('--no-wasm-deopt');
    configured = true;
  }
  // Checking the stack in every turn of every loop costs a twentieth of the time, and our code does not
  // recurse. The flag holds for the whole process, where other people's modules may need the checks.
  if (underway++ === 0) setFlagsFromString('--no-wasm-stack-checks');
}

function end(): void {
  if (--underway === 0) setFlagsFromString('--wasm-stack-checks');
}

export function compileModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  begin();
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    end();
  }
}

/** On V8's own threads, which get to work once the caller's event loop has turned. */
export function compileAside(bytes: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  begin();
  return stayingAlive(WebAssembly.compile(bytes).finally(end));
}
