import { PLUGIN_LIMITS } from '../../../limits.js';
import { Node, Synth, UnitCommand } from '../../../memory/records.js';
import { Failure } from '../../protocol/failures.js';
import { DefInfo } from '../../protocol/layout.js';
import { Tag } from '../../protocol/words.js';
import type { Core, Handlers } from '../core.js';
import { copyRaw, roomForRaw } from './native.js';

const NO_COMMAND = -1;

/** The place of a command among those of its unit. */
function numberOf({ heap, defs }: Core, def: number, unit: number, name: number): number {
  const start = heap.get(defs.info(def), DefInfo.commands) >> 2;
  const end = start + 2 * heap.get(defs.info(def), DefInfo.commandCount);
  for (let at = start, number = 0; at < end; at += 2) {
    if (heap.i32[at] !== unit) continue;
    if (heap.i32[at + 1] === name) return number;
    number++;
  }
  return NO_COMMAND;
}

export const unitCommands: Handlers = {
  /** Leaves the command with the synth, for its unit's next block. */
  u_cmd(core, args) {
    const { heap } = core;
    const messageBytes = args.int();
    const message = args.at;
    args.at += messageBytes >> 1;
    const node = core.synth(args.int());
    if (node === 0) return;
    const unit = args.int();
    const number = numberOf(core, heap.get(node, Node.def), unit, args.symbol());
    if (number === NO_COMMAND) return core.fail(Failure.unitCommand, unit);

    let link = heap.get(node, Node.synth) + Synth.commands.offset;
    let waiting = 0;
    for (; heap.i32[link >> 2] !== 0; waiting++) link = heap.i32[link >> 2] + UnitCommand.next.offset;
    args.spend(waiting);
    if (waiting >= PLUGIN_LIMITS.unitCommands.most) return core.fail(Failure.tooManyUnitCommands);
    const count = Math.max(0, args.remaining);
    const bytes = UnitCommand.bytes + 8 * count + roomForRaw(messageBytes);
    const command = core.pool.alloc(bytes);
    if (command === 0) return core.fail(Failure.poolFull, bytes);
    heap.set(command, UnitCommand.next, 0);
    heap.set(command, UnitCommand.unit, unit);
    heap.set(command, UnitCommand.number, number);
    heap.set(command, UnitCommand.count, count);
    for (let i = 0, to = (command + UnitCommand.bytes) >> 3; i < count; i++, to++) {
      if (args.tag === Tag.float) heap.f64[to] = heap.f32[args.at + 1];
      else heap.f64[to] = args.tag === Tag.int ? heap.i32[args.at + 1] : 0;
      args.skip();
    }
    heap.set(command, UnitCommand.messageBytes, messageBytes);
    copyRaw(core, message, messageBytes, command + UnitCommand.bytes + 8 * count);
    heap.i32[link >> 2] = command;
  },
};
