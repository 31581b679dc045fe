/**
 * Units that free, pause or resume nodes. The tree changes only after the block. But in scsynth a node
 * that has yet to run feels the change in this same block, so those that are sure to run later are
 * held or released at once.
 */
import { EventKind, Life, Node, NodeKind } from '../../memory/records.js';
import { target } from '../../memory/target.js';
import {
  type Int,
  bool,
  breakIf,
  i32,
  loop,
  loopWhile,
  procedure,
  range,
  returnIf,
  select,
  variable,
  view,
  when,
} from '../../wasm/index.js';
import { jobOf, nodeOf, synthOf } from './context.js';
import { postEvent } from './events.js';

const node = (address: Int) => view(Node, address);

/** Holds every synth in a subtree, or releases those that no paused node below `root` holds. */
const holdSubtree = procedure('holdSubtree', [i32, bool], (root, hold) => {
  const current = variable(i32, root);
  loop(() => {
    const { paused, ending, head, held } = node(current);
    const skipped = ending.ne(0).or(paused.ne(0).and(current.ne(root)));
    when(skipped.not(), () => held.set(i32(hold)));
    when(
      head.ne(0).and(skipped.not()),
      () => current.set(head),
      () => {
        loopWhile(
          () => current.ne(root).and(node(current).next.eq(0)),
          () => current.set(node(current).parent),
        );
        breakIf(current.eq(root));
        current.set(node(current).next);
      },
    );
  });
});

const bitsOf = (...actions: number[]) => actions.reduce((bits, action) => bits | (1 << action), 0);
const STOPS_NEXT = bitsOf(4, 6, 10, 12);
const STOPS_ALL_LATER = bitsOf(8, 13);
const RESUMES_NEXT = bitsOf(15);

/** (frame, action). */
export const doneAction = procedure('doneAction', [i32, i32], (frame, action) => {
  returnIf(action.sub(1).below(15).not());
  const starting = synthOf(frame).life.eq(Life.starting);
  postEvent(frame, select(starting, i32(EventKind.startAction), EventKind.doneAction), action, 0, 0);
  const among = (actions: number) => i32(actions).shr(action).and(1).ne(0);
  const self = nodeOf(frame);
  returnIf(
    node(self.parent)
      .kind.ne(NodeKind.group)
      .or(among(STOPS_NEXT | STOPS_ALL_LATER | RESUMES_NEXT).not()),
  );
  const later = variable(i32, self.next);
  loop(() => {
    breakIf(later.eq(0));
    holdSubtree(later, among(RESUMES_NEXT).not());
    breakIf(among(STOPS_ALL_LATER).not());
    later.set(node(later).next);
  });
});

/** The node with this ID, or 0. */
export function findNode(id: Int): Int {
  const { map, config } = target();
  const found = variable(i32);
  range(map.nodes, map.nodes + config.nodes * Node.bytes, Node.bytes, (address) => {
    const [own, unused] = [node(address).id.get(), node(address).kind.eq(NodeKind.unused)];
    when(own.eq(id).and(unused.not()), () => found.set(address));
    // Records are handed out from the front and keep their IDs, so none after a blank one is in use.
    breakIf(found.ne(0).or(unused.and(own.eq(0))));
  });
  return found.get();
}

/** (frame, kind, id): `kind` is `EventKind.free`, `pause` or `resume`. */
export const actOnNode = procedure('actOnNode', [i32, i32, i32], (frame, kind, id) => {
  postEvent(frame, kind, id, 0, 0);
  returnIf(jobOf(frame).concurrent.ne(0));
  const found = findNode(id);
  returnIf(found.eq(0));
  const eachAncestor = (of: Int, visit: (ancestor: Int) => void) => {
    const ancestor = variable(i32, node(of).parent);
    loop(() => {
      breakIf(ancestor.eq(0));
      visit(ancestor);
      ancestor.set(node(ancestor).parent);
    });
  };
  // A group that is running now finishes its block, and inside a stopped group nothing starts.
  eachAncestor(nodeOf(frame).address, (ancestor) => returnIf(ancestor.eq(found)));
  eachAncestor(found, (ancestor) => returnIf(node(ancestor).paused.ne(0)));
  holdSubtree(found, kind.ne(EventKind.resume));
});
