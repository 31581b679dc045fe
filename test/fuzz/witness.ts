// A synth that no command can change, only pause or end. Its sound comes through a buffer and a delay line.
import assert from 'node:assert/strict';
import { Node } from '../../src/memory/records.js';
import type { Command } from '../support/score.js';
import type { SteppedServer } from '../support/stepped-server.js';
import { ar, synthDef } from '../support/synthdef.js';

/** Numbers that random commands do not use. */
const [ID, BUS, BUFFER] = [777_777, 777, 777];
const [FRAMES, DELAY] = [101, 375];
const RAMP = Float32Array.from({ length: FRAMES }, (_, i) => i + 1);

const def = synthDef('witness', () => {
  const sound = ar('BufRd', BUFFER, ar('Phasor', 0, 1, 0, FRAMES, 0), 1, 1);
  ar('Out', BUS, ar('DelayN', sound, DELAY / 48000, DELAY / 48000));
});

/** Checks every sample of every block from now on. */
export function witness({ engine, world: { heap, config }, listeners, run }: SteppedServer) {
  const { tree } = engine.core;
  const heard = new Float32Array(config.blockSize);
  let played = 0;

  function plays(): boolean {
    let node = tree.find(ID);
    if (node === 0) return false;
    while (node !== 0 && !heap.get(node, Node.paused) && !heap.get(node, Node.ending))
      node = heap.get(node, Node.parent);
    return node === 0;
  }

  listeners.push(() => {
    engine.readOutput(BUS, heard, 0, 1);
    // A unit's request to pause or end it shows in the tree after a block in which it still played.
    if (!plays() && heard[0] === 0) return;
    const expected = heard.map((_, i) => (played + i < DELAY ? 0 : RAMP[(played + i - DELAY) % FRAMES]));
    assert.deepEqual(heard, expected, `the witness after ${played} samples`);
    played += heard.length;
  });

  return {
    plays,
    /** Starts it anew, and lets its delay line fill. Nothing else may be going on. */
    async start(): Promise<void> {
      const fill: Command = ['/b_setn', BUFFER, 0, FRAMES, RAMP];
      await run(['/n_run', 0, 1], ['/n_free', ID], ['/d_recv', def], ['/b_alloc', BUFFER, FRAMES]);
      played = 0;
      await run(fill, ['/s_new', 'witness', ID]);
      assert(plays(), 'the witness does not start');
      while (played <= DELAY) await run();
    },
  };
}
