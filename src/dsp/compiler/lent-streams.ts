/** Writes a def's `pull`, by which code outside the def reads the demand streams that its units have lent. */
import { Pull } from '../../memory/records.js';
import { Float, type Int, view, when } from '../../wasm/index.js';
import type { Func } from '../../wasm/ir.js';
import { recordFunction } from '../../wasm/kernel.js';
import { invoke } from '../../wasm/recorder.js';
import type { TracedUnit } from './trace.js';

/** `written` are the def's other functions. A stream that is not among them is one that nothing reads. */
export function writePull(units: readonly TracedUnit[], written: readonly Func[]): Func | undefined {
  const names = new Set(written.map(({ name }) => name));
  const lent = new Map(units.flatMap(({ recording }) => [...recording.lentStreams]));
  if (lent.size === 0) return undefined;
  return recordFunction(
    { name: 'pull', params: ['i32', 'i32'], result: undefined },
    (frame: Int, address: Int): undefined => {
      const { stream, position, pulled } = view(Pull, address);
      for (const [number, callee] of lent) {
        if (names.has(callee.name))
          when(stream.eq(number), () => pulled.set(new Float(invoke(callee, [frame.instr, position.instr]))));
      }
    },
  );
}
