import type { Float } from '../../wasm/index.js';
import type { Block, Callee, Func, Instr } from '../../wasm/ir.js';
import { hasEffect } from '../../wasm/ir.js';
import { recordInto } from '../../wasm/recorder.js';

/** What units share, and must therefore use in the def's order. Reads commute, and so do adds. */
export type Resource = 'audioBuses' | 'controlBuses' | 'buffers' | 'random' | 'messages' | 'local';
export type Access = 'read' | 'add' | 'write';

/** Which buses or buffers: `count` in a row. Without `first`, they may be any. */
export interface Reach {
  readonly first?: Float;
  readonly count: number;
}

export const ANYWHERE: Reach = { count: 1 };
/** Nothing that the planner needs to hear of from this unit. */
export const NOWHERE: Reach = { count: 0 };

/** Something beyond its own synth that a unit touches. For `nodes`, `first` is a done action. */
export interface Use extends Reach {
  readonly space: Exclude<Resource, 'local'> | 'nodes';
  readonly access: Access;
}

/** Everything that one run of a UGen's function leaves for the compiler. */
export class Recording {
  readonly block: Block = [];
  /** What it does when its synth is freed. */
  readonly ending: Block = [];
  /** The names of the commands of /u_cmd that it answers. */
  commands: readonly string[] = [];
  readonly uses = new Map<Resource, Access>();
  readonly reached: Use[] = [];
  /** Nothing may come between its parts, because it holds a lock. */
  together = false;
  writesBuffers = false;
  /** See `Unit.settles`. */
  settles = false;
  readonly busWrites = { audio: 0, control: 0 };
  /** Nanoseconds per block spent in kernels. */
  extraCost = 0;
  stream: Func | undefined;
  /** The streams that it reads through the def's `pull`, by their numbers there. */
  readonly lentStreams = new Map<number, Callee>();
  /** The first sample, where the UGen gives it outright. */
  firstSample: readonly Instr[] | undefined;
  /** Undoes what computing the first sample did to the state. */
  readonly undo: (() => void)[] = [];
  rewinds = false;
  readonly #initialisers = new Set<Instr>();

  use(resource: Resource, access: Access): void {
    this.uses.set(resource, (this.uses.get(resource) ?? access) === access ? access : 'write');
  }

  /** Records at the top level of the unit, ahead of whatever statement is still being written. */
  hoist<T>(write: () => T): T {
    return recordInto(this.block, write);
  }

  /** Hoists code that must run at the start even if the rest does not. */
  initialise<T>(write: () => T): T {
    const from = this.block.length;
    const result = this.hoist(write);
    for (const it of this.block.slice(from)) this.#initialisers.add(it);
    return result;
  }

  /** The code to compile. With a given first sample, only initialisers have any effect. */
  finish(): Block {
    if (this.rewinds) this.hoist(() => this.undo.forEach((step) => step()));
    if (!this.firstSample) return this.block;
    return this.block.filter((it) => this.#initialisers.has(it) || !hasEffect(it) || it.op === 'declare');
  }
}
