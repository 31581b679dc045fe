/** What the builder adds to the intermediate form: wires, sample loops, and addresses that the compiler assigns. */
import { Synth } from '../../memory/records.js';
import { type Block, type Instr, instr } from '../../wasm/ir.js';
import { emit } from '../../wasm/recorder.js';

/** One block of an audio signal. It gets memory only if it leaves the loop that computes it. */
export class Wire {
  readonly address = placeholder({ kind: 'wire', wire: this });

  /** `owner` is the index of the unit that writes it. */
  constructor(readonly owner: number) {}
}

/** When it holds that no sample of a step reads memory that one of the three before it wrote. */
export type Independence = 'always' | 'whileSteady';

export type Mark =
  | { readonly kind: 'frame' | 'synth' | 'index' }
  /** The address of a wire. */
  | { readonly kind: 'wire'; readonly wire: Wire }
  /** An address within the synth. Each use works it out anew, which costs less than passing it on. */
  | { readonly kind: 'state'; readonly offset: number }
  /** The address of memory that lasts for one block. */
  | { readonly kind: 'scratch'; readonly bytes: number }
  /** The current sample of a wire, inside a sample loop. */
  | { readonly kind: 'read' | 'write'; readonly wire: Wire }
  /** A sample loop. See `SampleLoop`. */
  | { readonly kind: 'loop'; readonly independent: Independence | undefined };

export function placeholder(mark: Mark): Instr {
  return instr('placeholder', { type: 'i32', mark });
}

export const FRAME = placeholder({ kind: 'frame' });
export const SYNTH = placeholder({ kind: 'synth' });
/** The values of the controls, for units that only read them. */
export const CONTROLS = placeholder({ kind: 'state', offset: Synth.bytes });
/** The number of the current sample within the block. */
export const INDEX = placeholder({ kind: 'index' });

export const markOf = (it: Instr): Mark | undefined => it.mark as Mark | undefined;

/** The value of a control, which holds for the whole block and so may be fetched again anywhere. */
export const isControl = (it: Instr): boolean => it.op === 'load' && it.args[0] === CONTROLS;

export function readWire(wire: Wire): Instr {
  return emit('marked', { type: 'f32', mark: { kind: 'read', wire } satisfies Mark });
}

export function writeWire(wire: Wire, value: Instr): void {
  emit('marked', { args: [value], mark: { kind: 'write', wire } satisfies Mark });
}

/** A step that runs once per sample, perhaps with a faster variant for blocks in which a condition holds. */
export interface SampleLoop {
  readonly general: Block;
  readonly steady?: { readonly when: readonly Instr[]; readonly block: Block };
  readonly independent?: Independence;
}

export function emitLoop({ general, steady, independent }: SampleLoop): void {
  emit('marked', {
    args: steady?.when,
    blocks: steady ? [general, steady.block] : [general],
    mark: { kind: 'loop', independent } satisfies Mark,
  });
}

export function loopOf(it: Instr): SampleLoop | undefined {
  const mark = markOf(it);
  if (mark?.kind !== 'loop') return undefined;
  const [general, block] = it.blocks;
  return { general, steady: block && { when: it.args, block }, independent: mark.independent };
}
