/** Works out what a def's synths touch beyond themselves, by which the planner finds those that may run together. */
import { ANY, Claim, ClaimAccess, NO_CONTROL, Space } from '../../memory/footprint.js';
import { internData } from '../../memory/statics.js';
import type { World } from '../../memory/world.js';
import type { Use } from '../builder/recording.js';
import { type ControlSum, Input, type Port } from '../builder/signal.js';
import type { SynthDef, UnitSpec } from '../synthdef.js';

const [ADD, SUBTRACT] = [0, 1];
/** Whole numbers this small add up exactly in single precision. */
const LARGEST_OFFSET = 2 ** 22;
/** Beyond this many claims, their numbers are forgotten, so that planning and /n_set stay quick. */
const MOST_CLAIMS = 128;

function shifted(sum: ControlSum | undefined, by: number | undefined): ControlSum | undefined {
  if (!sum || by === undefined || !Number.isInteger(by)) return undefined;
  return Math.abs(sum.offset + by) <= LARGEST_OFFSET ? { ...sum, offset: sum.offset + by } : undefined;
}

/** A TrigControl clears its controls without a command. */
const isTrigger = (def: SynthDef, control: number) =>
  def.units.some(
    (it) => it.name === 'TrigControl' && control >= it.special && control < it.special + it.outputs,
  );

/** What an output of a unit is, if it is a control plus a constant. */
export function controlSumOf(
  spec: UnitSpec,
  inputs: readonly Port[],
  output: number,
): ControlSum | undefined {
  if (spec.rate !== 'control' && spec.rate !== 'scalar') return undefined;
  let sum: ControlSum | undefined;
  if (spec.name === 'Control') sum = { control: spec.special + output, offset: 0, fixed: false };
  else if (spec.name === 'BinaryOpUGen' && output === 0) {
    const [a, b] = inputs;
    if (spec.special === ADD) sum = shifted(a.sum, b.constant) ?? shifted(b.sum, a.constant);
    else if (spec.special === SUBTRACT) sum = shifted(a.sum, b.constant && -b.constant);
  }
  return sum && { ...sum, fixed: sum.fixed || spec.rate === 'scalar' };
}

function claimOf(def: SynthDef, { space, access, first, count }: Use, numbered: boolean) {
  const any = {
    space: Space[space],
    access: ClaimAccess[access],
    count: 1,
    control: NO_CONTROL,
    offset: ANY,
    fixed: 0,
  };
  const constant = first?.constant;
  if (!numbered) return any;
  if (constant !== undefined)
    return constant >= 0 && constant <= LARGEST_OFFSET
      ? { ...any, count, offset: Math.trunc(constant) }
      : any;
  const sum = first instanceof Input ? first.sum : undefined;
  return sum && !isTrigger(def, sum.control) ? { ...any, ...sum, count, fixed: Number(sum.fixed) } : any;
}

/** Returns the address of the footprint. Defs that touch the same things share one. */
export function writeFootprint(def: SynthDef, uses: readonly Use[], world: World): number {
  const distinct = (numbered: boolean) =>
    new Map(uses.map((use) => claimOf(def, use, numbered)).map((it) => [Object.values(it).join(), it]));
  const exact = distinct(true);
  const claims = exact.size > MOST_CLAIMS ? distinct(false) : exact;
  const name = `footprint ${[...claims.keys()].join(' ')}`;
  return internData(world, name, (claims.size + 1) * Claim.bytes, (address) =>
    [...claims.values()].forEach((claim, index) => {
      for (const field of ['space', 'access', 'count', 'control', 'offset', 'fixed'] as const)
        world.heap.set(address + index * Claim.bytes, Claim[field], claim[field]);
    }),
  );
}
