// Random commands and done actions go to a live scsynth and to our tree. The notifications must be the same.
import t from 'tap';
import { applyDoneAction } from '../../src/pgroup/done-actions.js';
import { AddAction, TreeError } from '../../src/pgroup/tree.js';
import { startJack } from '../support/jack.js';
import { Random } from '../support/random.js';
import { SCSYNTH } from '../support/render.js';
import type { Command } from '../support/score.js';
import { startServer } from '../support/server.js';
import { controls, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';
import { TestTree } from './fixtures.js';

const STEPS = 2000;
/** Raises its done action in its first block, or its second. */
const DEF = synthDef('done', () => kr('Line', 0, 1, 0.002, controls({ action: 0 }).action));

async function bootScsynth(t) {
  const { env } = await startJack(t);
  const client = await (await startServer(t, { server: SCSYNTH, env })).tcp();
  const log: string[] = [];
  const send = (...command: Command) => client.send(...command);
  /** Each round trip takes at least one period of four blocks. */
  const settle = async () => {
    for (let trip = 0; trip < 2; trip++)
      for (const reply of await client.run()) if (reply[0].startsWith('/n_')) log.push(reply.join(' '));
  };
  send('/notify', 1);
  send('/d_recv', DEF);
  await settle();
  return { log, send, settle };
}

await t.test(
  'the tree notifies as scsynth does',
  needs('scsynth', 'jackd', 'jack_lsp', 'setpriv'),
  async (t) => {
    const { log, send, settle } = await bootScsynth(t);
    const test = new TestTree();
    const { tree } = test;
    const random = new Random(1);
    /** scsynth cannot resume a synth that was paused before it ever ran, so only these are paused. */
    const hasRun = new Set<number>();
    const runBlocks = async () => {
      await settle();
      tree.reap();
      for (const node of test.nodes()) if (!test.isHeld(node)) hasRun.add(node);
    };
    /** What scsynth would corrupt its tree with is kept from it. */
    const isSafe = (result: number) => result !== TreeError.cycle && result !== TreeError.rootGroup;
    let doneActions = 0;

    for (let step = 0; step < STEPS; step++) {
      const nodes = test.nodes();
      const node = random.pick(nodes);
      const target = random.pick(random.chance(0.2) ? test.path(node) : nodes);
      const [nodeId, targetId] = [test.id(node), test.id(target)];
      const action = random.int(random.chance(0.3) ? 5 : 4);
      const id = random.chance(0.1) ? random.pick([-1, Math.abs(nodeId), Math.abs(targetId)]) : 1000 + step;
      const roll = random.int(100);
      // When a replacement fails, scsynth has already taken the target's ID away.
      if (action === AddAction.replace && id !== targetId && id >= 0 && tree.find(id) !== 0) continue;
      if (roll < 35) {
        const added = test.addSynth(id, action, target);
        hasRun.delete(added);
        if (isSafe(added)) send('/s_new', 'done', id, action, targetId);
      } else if (roll < 60) {
        const parallel = random.chance(0.5);
        const added = tree.addGroup(id, action, target, parallel);
        if (isSafe(added)) send(parallel ? '/p_new' : '/g_new', id, action, targetId);
      } else if (roll < 78) {
        const how = random.pick(['move', 'move', 'reorder'] as const);
        if (action === AddAction.replace || node === target || !isSafe(tree[how](node, action, target)))
          continue;
        if (how === 'reorder') send('/n_order', action, targetId, nodeId);
        else if (action <= AddAction.tail) send(['/g_head', '/g_tail'][action], targetId, nodeId);
        else send(action === AddAction.before ? '/n_before' : '/n_after', nodeId, targetId);
      } else if (roll < 84) {
        if (node === tree.root || !(tree.isGroup(node) || hasRun.has(node))) continue;
        const running = random.int(2);
        tree.setRunning(node, running === 1);
        send('/n_run', nodeId, running);
      } else if (roll < 86) {
        tree.free(node);
        send('/n_free', nodeId);
      } else if (roll < 88 && tree.isGroup(node)) {
        tree[roll % 2 ? 'freeAll' : 'deepFree'](node);
        send(roll % 2 ? '/g_freeAll' : '/g_deepFree', nodeId);
      } else if (roll < 90) {
        if (tree.isGroup(node)) continue;
        tree.hideId(node);
        send('/s_noid', nodeId);
      } else {
        const done = 1 + (doneActions % 15);
        if (test.path(target).length < 3 || test.isHeld(target)) continue;
        await runBlocks();
        const synth = test.addSynth(1000 + step, AddAction.before + (step & 1), target);
        send('/s_new', 'done', 1000 + step, AddAction.before + (step & 1), targetId, 'action', done);
        applyDoneAction(tree, synth, done);
        tree.announcePauses();
        doneActions++;
        await runBlocks();
      }
    }
    tree.freeAll(tree.root);
    send('/g_freeAll', 0);
    await settle();

    const first = Math.max(test.log.findIndex((line, i) => line !== log[i]) - 5, 0);
    t.same(test.log.slice(first, first + 10), log.slice(first, first + 10));
    t.equal(test.log.length, log.length);
    t.ok(doneActions >= 45, `${doneActions} done actions were tried`);
  },
);
