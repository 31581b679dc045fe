/** An FFT chain is a control signal: a buffer's number in blocks where it holds a new frame, and otherwise -1. */
import { Buffer } from '../../../memory/records.js';
import { globals } from '../../../memory/target.js';
import { lockForWriting, unlockAfterWriting } from '../../../atomics-sync/rw-lock.js';
import { type Bool, type Float, addressOf, view, when } from '../../../wasm/index.js';
import { NOWHERE } from '../../builder/recording.js';
import type { Input } from '../../builder/signal.js';
import type { Unit } from '../../builder/unit.js';
import type { UnitSpec } from '../../synthdef.js';
import { type BufferView, lockBuffer } from '../buffers.js';

export const NO_FRAME = -1;

export const hasFrame = (chain: Float): Bool => chain.ge(0);

const PASSES_CHAIN_ON = /^(FFT|FFTTrigger|PackFFT|PV_\w+)$/;

function isLocal(u: Unit, chain: Input): boolean {
  let unit: UnitSpec | undefined = chain.originSpec;
  while (unit?.rate === 'control' && PASSES_CHAIN_ON.test(unit.name)) {
    const source = unit.inputs.at(unit.name === 'PV_Copy' ? 1 : 0);
    unit = source && 'unit' in source ? u.def.units[source.unit] : undefined;
  }
  return unit?.name === 'LocalBuf';
}

/** Declares that a unit writes the buffers of these chains. Even to read one may convert its coordinates. */
export function usesChains(u: Unit, ...chains: Input[]): void {
  // No other synth can want a LocalBuf's lock, so the unit's loops are free to join their neighbours'.
  if (chains.every((chain) => isLocal(u, chain))) u.uses('buffers', 'write', NOWHERE);
  else u.locksBuffers('write', true);
}

/** Holds the write locks of two buffers, which may be the same. The lower goes first, so that none deadlocks. */
export function lockBoth(a: BufferView, b: BufferView, use: () => void): void {
  const [low, high] = [a.address.min(b.address), a.address.max(b.address)];
  const second = addressOf(view(Buffer, high).lock);
  const needsSecond = globals().lockBuffers.ne(0).and(high.ne(low));
  lockBuffer(view(Buffer, low), 'write', () => {
    when(needsSecond, () => lockForWriting(second));
    use();
    when(needsSecond, () => unlockAfterWriting(second));
  });
}
