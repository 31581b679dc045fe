/** The records that running code reaches from its frame. */
import { Def, Frame, Job, Node, Synth, Thread } from '../../memory/records.js';
import { target } from '../../memory/target.js';
import { type Int, floats, view } from '../../wasm/index.js';

export const synthOf = (frame: Int) => view(Synth, view(Frame, frame).synth);
export const nodeOf = (frame: Int) => view(Node, synthOf(frame).node);
export const defOf = (frame: Int) => view(Def, nodeOf(frame).def);
export const threadOf = (frame: Int) => view(Thread, view(Frame, frame).thread);
export const jobOf = (frame: Int) => view(Job, threadOf(frame).job);

/** The thread's `WORKSPACE_BYTES` for temporary data. Any kernel may overwrite them. */
export const workspaceOf = (frame: Int) =>
  floats(threadOf(frame).address.add(target().map.perThread.workspace));
