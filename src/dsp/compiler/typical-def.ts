/** Defs on which a server exercises the compiler before anyone waits for it. */
import type { InputSpec, Rate, SynthDef, UnitSpec } from '../synthdef.js';

const MULTIPLY = 2;
const MIDICPS = 17;

type Add = (
  name: string,
  rate: Rate,
  inputs: (InputSpec | number)[],
  outputs?: number,
  special?: number,
) => InputSpec[];

/** A filtered voice with an envelope. */
function voiceOf(name: string, source: (add: Add, freq: InputSpec) => InputSpec[]): SynthDef {
  const units: UnitSpec[] = [];
  const add: Add = (name, rate, inputs, outputs = 1, special = 0) => {
    const specs = inputs.map((input) => (typeof input === 'number' ? { constant: input } : input));
    const unit = units.push({ name, rate, special, inputs: specs, outputs }) - 1;
    return Array.from({ length: outputs }, (_, output) => ({ unit, output }));
  };
  const controls = [0, 60, 1, 0];
  const [out, note, gate, pan] = add('Control', 'control', [], controls.length);
  const [freq] = add('UnaryOpUGen', 'control', [note], 1, MIDICPS);
  const [level] = add('EnvGen', 'control', [gate, 1, 0, 1, 2, 0, 2, 1, -99, 1, 0.01, 1, 0, 0, 1, 1, 0]);
  const [cutoff] = add('MulAdd', 'control', [level, 2000, 300]);
  const [tone] = add('RLPF', 'audio', [...source(add, freq), cutoff, 0.5]);
  const [voice] = add('BinaryOpUGen', 'audio', [tone, level], 1, MULTIPLY);
  add('Out', 'audio', [out, ...add('Pan2', 'audio', [voice, pan, 1], 2)], 0);
  return { name, controls, controlNames: [], units, variants: [] };
}

export const typicalDef = (): SynthDef =>
  voiceOf('typical', (add, freq) => add('SinOsc', 'audio', [freq, 0]));

/** Its UGens are common ones whose first use computes tables or compiles kernels. */
export const richerDef = (): SynthDef =>
  voiceOf('richer', (add, freq) => {
    const [width] = add('Lag', 'control', [...add('LFNoise1', 'control', [1]), 0.1]);
    return add('CombL', 'audio', [...add('Pulse', 'audio', [freq, width]), 0.1, 0.1, 1]);
  });
