/** Random access to a compressed stream, which decodes only forwards and a block at a time. */
import type { Decoder } from '../codec.js';

/** Decoded sound, one array per channel. `start` is its first frame, and may be negative. */
export interface Block {
  start: number;
  channelData: Float32Array[];
}

export interface BlockSource extends Omit<Decoder, 'read'> {
  /** The blocks in order, from one at or before `frame`. Damaged ones are left out. Ends any earlier call's. */
  blocksFrom(frame: number): AsyncIterator<Block, void>;
}

/** Decoding this many frames to pass them costs about as much as a seek. */
const SKIP_FRAMES = 32768;

export function blockDecoder(source: BlockSource): Decoder {
  const { channels } = source;
  let blocks: AsyncIterator<Block, void> | undefined;
  let block: Block | undefined;
  /** Where the last read ended. */
  let reached = 0;

  /** After a failure the next read starts afresh. */
  function forget(cause: unknown): never {
    blocks = undefined;
    throw cause;
  }

  async function read(target: Float32Array, startFrame: number): Promise<number> {
    const earliest = Math.min(block?.start ?? reached, reached);
    if (!blocks || startFrame < earliest || startFrame > reached + SKIP_FRAMES) {
      blocks = source.blocksFrom(startFrame);
      block = undefined;
    }
    const endFrame = startFrame + target.length / channels;
    for (reached = startFrame; reached < endFrame;) {
      if (!block || endOf(block) <= reached) {
        const next = await blocks.next().catch(forget);
        if (next.done) break;
        block = next.value;
        continue;
      }
      const isGap = reached < block.start;
      const count = Math.min(isGap ? block.start : endOf(block), endFrame) - reached;
      const part = target.subarray((reached - startFrame) * channels).subarray(0, count * channels);
      // Silence in place of damage keeps what follows in time.
      if (isGap) part.fill(0);
      else interleave(block.channelData, reached - block.start, part);
      reached += count;
    }
    return reached - startFrame;
  }

  return { ...source, read };
}

export function endOf(block: Block): number {
  return block.start + block.channelData[0].length;
}

function interleave(channelData: Float32Array[], offset: number, target: Float32Array): void {
  const channels = channelData.length;
  for (let channel = 0; channel < channels; channel++) {
    const samples = channelData[channel];
    for (let from = offset, to = channel; to < target.length; from++, to += channels)
      target[to] = samples[from];
  }
}
