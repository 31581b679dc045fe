import t from 'tap';
import { DoneAction, applyDoneAction } from '../../src/pgroup/done-actions.js';
import { AddAction, TreeError } from '../../src/pgroup/tree.js';
import { Random } from '../support/random.js';
import { TestTree } from './fixtures.js';

await t.test('a refusal names its cause and changes nothing', async (t) => {
  const test = new TestTree({ nodes: 4 });
  const { tree } = test;
  const outer = test.group(tree.root);
  const inner = test.group(outer);
  const synth = test.synth(inner);
  const before = test.nodes();
  test.log = [];
  tree.changed = false;
  t.equal(test.addSynth(9, AddAction.head, tree.find(77)), TreeError.targetNotFound);
  t.equal(test.addSynth(9, AddAction.tail, synth), TreeError.targetNotGroup);
  t.equal(test.addSynth(9, 5, outer), TreeError.badAddAction);
  t.equal(test.addSynth(2, AddAction.replace, synth), TreeError.duplicateId);
  t.equal(test.addSynth(-2, AddAction.head, outer), TreeError.reservedId);
  t.equal(test.addSynth(9, AddAction.head, outer), TreeError.tooManyNodes);
  t.equal(test.addSynth(9, AddAction.before, tree.root), TreeError.rootGroup);
  t.equal(test.addSynth(9, AddAction.replace, tree.root), TreeError.rootGroup);
  t.equal(tree.move(tree.root, AddAction.head, outer), TreeError.rootGroup);
  t.equal(tree.move(outer, AddAction.head, outer), TreeError.cycle);
  t.equal(tree.move(outer, AddAction.after, synth), TreeError.cycle);
  t.equal(tree.move(synth, AddAction.replace, outer), TreeError.badAddAction);
  t.equal(tree.move(synth, AddAction.after, synth), 0);
  tree.free(tree.root);
  tree.end(tree.root);
  tree.reap();
  t.same([test.nodes(), test.log, tree.changed], [before, [], false]);
});

await t.test('IDs are found, and records reused, through any churn', async (t) => {
  const test = new TestTree({ nodes: 64 });
  const random = new Random(5);
  const model = new Map<number, number>();
  let wrong = 0;
  for (let step = 0; step < 20000; step++) {
    const id = 1 + 1024 * random.int(63);
    const node = test.tree.find(id);
    if (node !== (model.get(id) ?? 0)) wrong++;
    if (model.delete(id)) test.tree.free(node);
    else model.set(id, test.addSynth(id, AddAction.head, test.tree.root));
  }
  t.same([wrong, test.tree.synthCount, test.tree.groupCount], [0, model.size, 1]);
});

await t.test('groups may nest as deep as there are nodes', async (t) => {
  const test = new TestTree({ nodes: 50000 });
  const { tree } = test;
  let group = tree.root;
  while (tree.groupCount < 49999) group = test.group(group);
  test.synth(group);
  tree.deepFree(tree.root);
  applyDoneAction(tree, test.synth(group), DoneAction.freeGroup);
  tree.reap();
  t.same([tree.synthCount, tree.groupCount], [0, 49998]);
  tree.freeAll(tree.root);
  t.same(test.nodes(), [tree.root]);
});

await t.test('a done action spares the root, and counts once however often it is raised', async (t) => {
  const test = new TestTree();
  const { tree } = test;
  const [a, b, c, d] = [1, 2, 3, 4].map(() => test.synth(tree.root));
  applyDoneAction(tree, a, DoneAction.freeSelfAndNext);
  applyDoneAction(tree, a, DoneAction.freeSelfAndNext);
  applyDoneAction(tree, b, DoneAction.freeSelfAndNext);
  applyDoneAction(tree, c, 16);
  applyDoneAction(tree, d, DoneAction.freeGroup);
  t.same(test.synths(), [a, b, c, d]);
  tree.reap();
  t.same(test.nodes(), [tree.root, c]);
});
