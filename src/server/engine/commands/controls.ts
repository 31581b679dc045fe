/** Setting, mapping and reading the controls of synths. Controls and buses that do not exist are ignored. */
import { Def, Mapping, Node } from '../../../memory/records.js';
import { following } from '../../../pgroup/links.js';
import { DefInfo } from '../../protocol/layout.js';
import { Reply, Tag } from '../../protocol/words.js';
import type { Arguments } from '../arguments.js';
import type { Core, Handler, Handlers } from '../core.js';

/** Applies the remaining arguments to one synth's node. */
export type Change = (core: Core, node: number, args: Arguments) => void;

const UNMAP = -1;

/** Where the controls end that the latest index or name reaches. A name reaches only its own array. */
let reach = 0;

function readIndex(core: Core, node: number, args: Arguments): number {
  const def = core.heap.get(node, Node.def);
  if (args.tag !== Tag.symbol) {
    reach = core.heap.get(def, Def.controlCount);
    return args.int();
  }
  const first = core.defs.controlIndex(def, args.symbol());
  reach = core.defs.controlsEnd(def, first);
  // Both searches are linear, but quick.
  args.spend((core.heap.get(core.defs.info(def), DefInfo.nameCount) + reach - first) >> 3);
  return first;
}

/** Where a range of controls ends, and pays for it. */
function readEnd(args: Arguments, first: number, counted: boolean): number {
  const end = Math.min(first + (counted ? args.int() : 1), reach);
  args.spend(Math.max(0, end - Math.max(first, 0)));
  return end;
}

const exists = (index: number) => index >= 0 && index < reach;

function map(core: Core, node: number, index: number, mapping: number, bus: number): void {
  const buses = mapping === Mapping.audioBus ? core.config.audioBuses : core.config.controlBuses;
  if (!exists(index)) return;
  if (bus === UNMAP) core.synths.map(node, index, Mapping.none, 0);
  else if (bus >= 0 && bus < buses) core.synths.map(node, index, mapping, bus);
}

/** Gives a control the next argument: a number, or a text that names a bus. */
function assign(core: Core, node: number, index: number, args: Arguments): void {
  const { mapping } = args;
  if (mapping !== Mapping.none) map(core, node, index, mapping, args.bus());
  else if (args.tag === Tag.symbol || !exists(index)) args.skip();
  else core.synths.setControl(node, index, args.floatBits());
}

export const setControls: Change = (core, node, args) => {
  while (args.remaining >= 2) {
    let index = readIndex(core, node, args);
    let depth = 0;
    do {
      const { tag } = args;
      if (tag === Tag.open || tag === Tag.close) {
        depth += tag === Tag.open ? 1 : -1;
        args.skip();
      } else {
        assign(core, node, index, args);
        index = (index + 1) | 0;
      }
    } while (depth > 0 && args.remaining > 0);
  }
};

export const setControlRanges: Change = (core, node, args) => {
  while (args.remaining > 0) {
    const first = readIndex(core, node, args);
    const count = Math.min(args.int(), args.remaining);
    for (let i = 0; i < count; i++) assign(core, node, (first + i) | 0, args);
  }
};

const fillControls: Change = (core, node, args) => {
  while (args.remaining >= 3) {
    const first = readIndex(core, node, args);
    const end = readEnd(args, first, true);
    const bits = args.floatBits();
    for (let index = Math.max(first, 0); index < end; index++) core.synths.setControl(node, index, bits);
  }
};

function mapControls(mapping: number, counted: boolean): Change {
  return (core, node, args) => {
    while (args.remaining >= (counted ? 3 : 2)) {
      const first = readIndex(core, node, args);
      const bus = args.int();
      const end = readEnd(args, first, counted);
      for (let index = Math.max(first, 0); index < end; index++) {
        map(core, node, index, mapping, bus === UNMAP ? UNMAP : (bus + index - first) | 0);
      }
    }
  };
}

/** A command to a group is a command to every synth beneath it. */
function toEachSynth(change: Change): Handler {
  return (core, args) => {
    const top = core.node(args.int());
    const { at } = args;
    for (let node = top; node !== 0 && !args.spent; node = following(core.heap, node, top)) {
      args.at = at;
      if (!core.tree.isGroup(node)) change(core, node, args);
      args.spend(1 + ((args.at - at) >> 1));
    }
  };
}

function getControls(kind: number, counted: boolean): Handler {
  return (core, args) => {
    const node = core.synth(args.int());
    if (node === 0) return;
    const reply = core.answer(kind).int(core.idOf(node));
    while (args.remaining > 0 && !reply.overflowed) {
      const { at } = args;
      if (args.tag === Tag.symbol) reply.add(Tag.symbol, args.symbol());
      else reply.int(args.int());
      args.at = at;
      const first = readIndex(core, node, args);
      const count = counted ? args.int() : 1;
      if (counted) reply.int(count);
      for (let i = 0; i < count && !reply.overflowed; i++) {
        const index = (first + i) | 0;
        reply.floatBits(exists(index) ? core.synths.controlBits(node, index) : 0);
      }
    }
    args.spend(reply.values);
    core.sendAnswer();
  };
}

export const controlCommands: Handlers = {
  n_set: toEachSynth(setControls),
  n_setn: toEachSynth(setControlRanges),
  n_fill: toEachSynth(fillControls),
  n_map: toEachSynth(mapControls(Mapping.controlBus, false)),
  n_mapn: toEachSynth(mapControls(Mapping.controlBus, true)),
  n_mapa: toEachSynth(mapControls(Mapping.audioBus, false)),
  n_mapan: toEachSynth(mapControls(Mapping.audioBus, true)),
  s_get: getControls(Reply['/n_set'], false),
  s_getn: getControls(Reply['/n_setn'], true),
};
