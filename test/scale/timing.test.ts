// Timing a running engine.
import t from 'tap';
import { Buffer as BufferRecord, Globals, Node, Thread, Timing } from '../../src/memory/records.js';
import { JobTimer } from '../../src/server/engine/job-timer.js';
import { serveInProcess } from '../server/in-process.js';
import { createRig } from '../support/rig.js';
import { type Command, bundle } from '../support/score.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';

/** With two outputs to one bus, the sum depends on which voices share a pack. */
const twice = synthDef('twice', () => {
  const { freq } = controls({ freq: 100 });
  ar('Out', 0, ar('LPF', ar('Saw', freq), 900));
  ar('Out', 0, ar('SinOsc', freq.mul(1.3), 0));
});
const other = synthDef('other', () => ar('Out', 0, ar('LFTri', controls({ freq: 100 }).freq, 0)));
const effect = synthDef('effect', () => ar('ReplaceOut', 0, ar('LPF', ar('In', 0), 3000)));

async function startPiece() {
  const server = await serveInProcess('-D', '0');
  const voices = Array.from({ length: 150 }, (_, i): Command => [
    '/s_new',
    i % 5 ? 'twice' : 'other',
    100 + i,
    1,
    1,
    'freq',
    50 + 7 * i,
  ]);
  const pauses = [101, 102, 117, 140].map((id): Command => ['/n_run', id, 0]);
  server.receive(bundle('now', ...[twice, other, effect].map((def): Command => ['/d_recv', def])));
  while (server.engine.core.defs.count < 3) {
    server.play(1);
    server.takeReplies();
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  server.receive(bundle('now', ['/p_new', 1, 0, 0], ['/s_new', 'effect', 2, 1, 0], ...voices, ...pauses));
  const listen = (blocks: number) => {
    const sound = new Float32Array(64 * blocks);
    for (let block = 0; block < blocks; block++) {
      server.engine.takeCommands();
      server.engine.compute();
      server.engine.readOutput(0, sound, 64 * block, 1);
      server.engine.advance();
    }
    return sound;
  };
  return { ...server.engine.core, listen };
}

t.test('a watched server sounds the same, times every running synth, and stops by itself', async (t) => {
  const [plain, watched] = [await startPiece(), await startPiece()];
  watched.profiler.watch();
  const sound = plain.listen(400);
  t.ok(sound.some((sample) => Math.abs(sample) > 1));
  t.ok(Buffer.from(watched.listen(400).buffer).equals(Buffer.from(sound.buffer)));

  const field = ({ heap, tree }: typeof plain, id: number, name: 'timings' | 'parallel') =>
    heap.get(tree.find(id), Node[name]);
  const untimed = Array.from({ length: 150 }, (_, i) => 100 + i).filter(
    (id) => field(watched, id, 'timings') === 0,
  );
  t.same(untimed, [101, 102, 117, 140]);
  t.same([field(watched, 100, 'parallel'), field(watched, 2, 'parallel')], [1, 0]);
  t.ok(watched.profiler.threadLoads[0] > 0);
  t.same(
    [field(plain, 100, 'timings'), ...plain.profiler.marks],
    [0, 0, 0, 0, 0, 0],
    'unwatched, no clock is read',
  );

  watched.listen(5 * 750);
  t.equal(watched.heap.get(watched.map.globals, Globals.timing), Timing.off);
});

t.test('a wait for a lock is timed', async (t) => {
  const { world, thread, load, run, group, scheduler } = createRig();
  const { heap, map } = world;
  const writer = load(synthDef('writer', () => kr('BufWr', 0, 0, 1, kr('DC', 1))));
  const parallel = group(true);
  for (let i = 0; i < 2000; i++) writer.play(parallel);
  for (const name of ['channels', 'frames', 'samples'] as const) heap.set(map.buffers, BufferRecord[name], 1);
  heap.set(map.buffers, BufferRecord.data, thread.pool.alloc(16));
  run(1);

  const timer = new JobTimer(world, 0, thread);
  const note = thread.onLockWait;
  let notes = 0;
  // A reader holds the buffer until the writer has begun to wait.
  heap.set(map.buffers, BufferRecord.lock, 1);
  thread.onLockWait = () => {
    note();
    if (notes++ === 0) heap.set(map.buffers, BufferRecord.lock, 0);
  };
  timer.runJob(scheduler.jobAddress(0));
  t.equal(notes, 2);
  t.ok(heap.getDouble(map.thread(0), Thread.waitingForLocks) > 0);
});
