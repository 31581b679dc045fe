/** Moves what is the same in every turn of a loop ahead of it. The optimiser of V8 13 and later no longer does. */
import { type Block, type Captures, type Instr, capturesOf, copyOf, newStamp } from './ir.js';

/** Whether it may run earlier, or where it would not have run: it reads no memory, and cannot trap. */
function isMovable({ op, type, variable, callee }: Instr, { variables, changed }: Captures): boolean {
  if (variable) return op === 'get' && variables.has(variable) && !changed.has(variable);
  if (type === undefined || callee) return false;
  if (op === 'div' || op === 'rem') return type !== 'i32';
  return (
    op !== 'load' && op !== 'atomicLoad' && op !== 'atomicAdd' && op !== 'compareExchange' && op !== 'nap'
  );
}

/** Returns what stays in the loop. What lies in its branches stays, since it may hardly ever run. */
function hoist(body: Block, ahead: Block): Block {
  const captures = capturesOf(body);
  const varying = newStamp();
  const varies = (arg: Instr) => arg.stamp === varying;
  return body.filter((it) => {
    const stays = it.args.some(varies) || !isMovable(it, captures);
    if (stays) it.stamp = varying;
    else ahead.push(it);
    return stays;
  });
}

export function withInvariantsHoisted(block: Block): Block {
  const result: Block = [];
  for (let i = 0; i < block.length; i++) {
    const it = block[i];
    if (it.blocks.length === 0) result.push(it);
    else {
      const blocks = it.blocks.map(withInvariantsHoisted);
      if (it.op === 'loop') blocks[0] = hoist(blocks[0], result);
      result.push(copyOf(it, it.args, blocks));
    }
  }
  return result;
}
