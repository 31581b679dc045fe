/** Has V8 compile modules to optimised machine code, all of it before the first call. Never on a thread that plays. */
import { setFlagsFromString } from 'node:v8';

let configured = false;
let underway = 0;
/** Node does not count V8's work as a reason to stay alive. */
let keepAlive: NodeJS.Timeout | undefined;

function begin(): void {
  if (!configured) {
    // By default V8 would compile each function on its first call, on the audio thread, and poorly at first.
    setFlagsFromString('--no-wasm-lazy-compilation');
    setFlagsFromString('--no-liftoff');
    configured = true;
  }
  // Checking the stack in every turn of every loop costs a twentieth of the time, and our code does not
  // recurse. The flag holds for the whole process, where other people's modules may need the checks.
  if (underway++ === 0) setFlagsFromString('--no-wasm-stack-checks');
}

function end(): void {
  if (--underway > 0) return;
  setFlagsFromString('--wasm-stack-checks');
  clearInterval(keepAlive);
  keepAlive = undefined;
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
  keepAlive ??= setInterval(() => {}, 60_000);
  return WebAssembly.compile(bytes).finally(end);
}
