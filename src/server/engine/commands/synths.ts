import { Def, Synth } from '../../../memory/records.js';
import { Failure } from '../../protocol/failures.js';
import { DefInfo } from '../../protocol/layout.js';
import { Tag } from '../../protocol/words.js';
import type { Handler, Handlers } from '../core.js';
import { type Change, setControlRanges, setControls } from './controls.js';
import { failToPlace, findTarget } from './placing.js';

function newSynth(change: Change): Handler {
  return (core, args) => {
    const { heap, defs, synths, timeline } = core;
    if (args.tag !== Tag.symbol) return core.fail(Failure.wrongType);
    const name = args.symbol();
    const id = args.int();
    const action = args.int();
    const def = defs.find(name);
    if (def === 0) return core.fail(Failure.defNotFound, name);
    const target = findTarget(core, action, args.int());
    if (target === 0) return;

    args.spend(heap.get(def, Def.synthBytes) >> 4);
    const synth = synths.create(def, 0, heap.get(defs.info(def), DefInfo.defaults));
    if (synth === 0) return core.fail(Failure.poolFull, heap.get(def, Def.synthBytes));
    const node = core.tree.addSynth(id, action, target, def, synth);
    if (node < 0) {
      synths.free(synth);
      return failToPlace(core, node, id);
    }
    heap.set(synth, Synth.sampleOffset, timeline.sampleOffset);
    heap.f32[(synth + Synth.subsampleOffset.offset) >> 2] = timeline.subsampleOffset[0];
    change(core, node, args);
  };
}

export const synthCommands: Handlers = {
  s_new: newSynth(setControls),
  s_newargs: newSynth(setControlRanges),

  s_noid(core, args) {
    while (args.remaining > 0) {
      const node = core.tree.find(args.int());
      if (node !== 0 && !core.tree.isGroup(node)) core.tree.hideId(node);
    }
  },
};
