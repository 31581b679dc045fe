// Whatever a client sends, the tree stays whole, a playing synth sounds the same, and all memory comes back.
import assert from 'node:assert/strict';
import { Buffer as BufferRecord, Def, Node } from '../../src/memory/records.js';
import { GUARD_BYTES } from '../../src/server/background/samples.js';
import type { Command } from '../support/score.js';
import { type SteppedServer, steppedServer } from '../support/stepped-server.js';
import { type Round, some } from './damage.js';
import { leftBy } from './ledger.js';
import { WILD_DEFS, confined, wildPackets } from './wild-commands.js';
import { witness } from './witness.js';

const BURSTS = 40;
/** What JavaScript says when the server trips, and the server when a synth does. */
const TRIPPED =
  /trapped|is not (a function|iterable|defined)|Cannot (read|set|convert)|Invalid|It must be|undefined|out of bounds/;

function checkTree({ engine: { core }, world: { heap } }: SteppedServer): void {
  const { tree } = core;
  const nodes = [tree.root];
  for (const parent of nodes) {
    assert.equal(tree.find(heap.get(parent, Node.id)), parent);
    let previous = 0;
    for (
      let node = heap.get(parent, Node.head);
      node !== 0;
      previous = node, node = heap.get(node, Node.next)
    ) {
      assert.deepEqual([heap.get(node, Node.parent), heap.get(node, Node.previous)], [parent, previous]);
      assert(nodes.push(node) <= core.config.nodes && tree.isGroup(parent));
    }
    assert.equal(heap.get(parent, Node.tail), previous);
  }
  const synths = nodes.filter((node) => !tree.isGroup(node));
  const units = synths.reduce((sum, node) => sum + heap.get(heap.get(node, Node.def), Def.unitCount), 0);
  assert.deepEqual(
    [tree.synthCount, tree.groupCount, core.unitCount],
    [synths.length, nodes.length - synths.length, units],
  );
}

/** Returns the numbers of the buffers that have samples. */
function checkMemory({ control, world: { heap, map, config } }: SteppedServer): number[] {
  const isBlank = (from: number, bytes: number) =>
    heap.u8.subarray(from, from + bytes).every((byte) => byte === 0);
  assert(isBlank(0, map.globals), 'a write through a null address');
  assert(isBlank(map.controlValues - 256, 256), 'a write before the control buses');
  assert(isBlank(map.controlValues + 4 * config.controlBuses, 256), 'a write past the control buses');
  return [...Array(config.buffers).keys()].filter((index) => {
    const { data, frames, channels } = control.buffers.get(index);
    const record = map.buffers + index * BufferRecord.bytes;
    assert.equal(heap.get(record, BufferRecord.data) >>> 0, data, 'the two threads disagree on a buffer');
    assert(data === 0 || isBlank(data + 4 * frames * channels, GUARD_BYTES), `a write past buffer ${index}`);
    return data !== 0;
  });
}

export default async function (): Promise<Round> {
  const { flags, restock } = confined();
  const server = await steppedServer(...flags);
  const { run, printed, engine } = server;
  const { pool, bundles } = engine.core;
  const steady = witness(server);
  const wholePool = pool.largestFree();

  /** A completion message that was due may schedule or start more. */
  async function quieten(): Promise<void> {
    await run(['/clearSched']);
    await run(['/clearSched'], ['/g_freeAll', 0], ['/error', 1], ['/dumpOSC', 0], ['/notify', 1]);
  }

  return async (random) => {
    const outcomes: string[] = [];
    const packet = wildPackets(random, server.inSeconds);
    restock();
    const left = await leftBy(async () => {
      await run(['/c_fill', 0, 2 ** 30, 0], ...WILD_DEFS.map((def): Command => ['/d_recv', def]));
      for (let burst = 0; burst < BURSTS; burst++) {
        if (!steady.plays()) await quieten().then(steady.start);
        const replies = await run(...some(random, 20, packet));
        for (const [address, , reason] of replies)
          if (address === '/fail') assert.doesNotMatch(`${reason}`, TRIPPED);
        for (const line of printed.splice(0)) assert.doesNotMatch(line, /trapped|replies were lost/);
        checkTree(server);
        if (burst % 8 === 0) checkMemory(server);
        outcomes.push(...replies.map(([address]) => (address === '/fail' ? 'refused' : 'answered')));
      }
      await quieten();
      await run(['/d_freeAll'], ...checkMemory(server).map((index): Command => ['/b_free', index]));
    });
    assert.deepEqual(
      { ...left, pool: pool.largestFree(), bundles: bundles.size, defs: engine.core.defs.count },
      { blocks: 0, waiting: 0, pool: wholePool, bundles: 0, defs: 0 },
    );
    return outcomes;
  };
}
