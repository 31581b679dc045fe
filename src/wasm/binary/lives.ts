/** Finds how long each value and variable of a function needs its locals, and hands those out. */
import { type Block, type Callee, type Instr, NO_LOCAL, type Variable, hasEffect } from '../ir.js';
import { V128, VALUE_TYPE } from './opcodes.js';

/** A value is its own life. */
export type Life = Pick<Instr, 'type' | 'wide' | 'uses' | 'local'>;

export function outOfScope(): never {
  throw new Error('a value or variable is used outside the block that made it');
}

export const isDead = (it: Instr): boolean => it.uses === 0 && !hasEffect(it);

/** Counts the uses of everything in a module, leaving out dead code, and notes what it calls. */
export class Census {
  readonly callees = new Map<string, Callee>();
  usesTable = false;
  usesThreadLocal = false;
  readonly #variables = new Map<Variable, Life>();

  count(block: Block): void {
    for (let i = block.length; i-- > 0;) {
      const it = block[i];
      if (isDead(it)) continue;
      const { args, blocks } = it;
      for (let j = 0; j < args.length; j++) if (args[j].op !== 'const') args[j].uses++;
      for (let j = 0; j < blocks.length; j++) this.count(blocks[j]);
      if (it.variable !== undefined) this.lifeOf(it.variable).uses++;
      else if (it.callee !== undefined) this.callees.set(it.callee.name, it.callee);
      else if (it.op === 'callIndirect') this.usesTable = true;
      else if (it.op === 'threadLocal') this.usesThreadLocal = true;
    }
  }

  lifeOf(variable: Variable): Life {
    let life = this.#variables.get(variable);
    if (!life) {
      life = { type: variable.type, wide: variable.wide, uses: 0, local: NO_LOCAL };
      this.#variables.set(variable, life);
    }
    return life;
  }
}

interface Scope {
  /** How many of the values that it made still hold locals. */
  alive: number;
  /** Those whose last use lies in its current instruction. That may be a loop, so they last until it ends. */
  readonly ending: Life[];
  /** How much of `ending` counts. An array that is emptied would give up its memory. */
  endings: number;
}

const end = (life: Life, scope: Scope) => (scope.ending[scope.endings++] = life);

/** The locals of one function, which are reused once the uses of their value have been counted down. */
export class Locals {
  /** The value type of each. */
  readonly types: number[] = [];
  /** For each, the local of the value's next part. */
  readonly #next: number[] = [];
  /** For each, the block that made its value. */
  readonly #makers: Scope[] = [];
  /** By how far the value type lies above `V128`. */
  readonly #spare: number[][] = [[], [], [], [], []];
  #scope: Scope = { alive: 0, ending: [], endings: 0 };

  /** Returns what `leave` takes. */
  enter(): Scope {
    const outer = this.#scope;
    this.#scope = { alive: 0, ending: [], endings: 0 };
    return outer;
  }

  leave(outer: Scope): void {
    if (this.#scope.alive > 0) outOfScope();
    this.#scope = outer;
  }

  /** Where a part of a value lies. */
  find(life: Life, part: number): number {
    let { local } = life;
    for (; part > 0 && local !== NO_LOCAL; part--) local = this.#next[local];
    return local === NO_LOCAL ? outOfScope() : local;
  }

  /** Where to write a part of a value. */
  place(life: Life, part: number): number {
    if (life.local === NO_LOCAL) {
      life.local = this.#take(life);
      this.#scope.alive++;
      if (life.uses === 0) end(life, this.#scope);
    }
    let { local } = life;
    for (; part > 0; part--) {
      if (this.#next[local] === NO_LOCAL) this.#next[local] = this.#take(life);
      local = this.#next[local];
    }
    return local;
  }

  used(life: Life): void {
    if (--life.uses === 0 && life.local !== NO_LOCAL) end(life, this.#makers[life.local]);
  }

  /** Call it after each instruction. */
  release(): void {
    const scope = this.#scope;
    while (scope.endings > 0) {
      const life = scope.ending[--scope.endings];
      for (let local = life.local; local !== NO_LOCAL; local = this.#next[local])
        this.#spare[this.types[local] - V128].push(local);
      life.local = NO_LOCAL;
      scope.alive--;
    }
  }

  #take(life: Life): number {
    const type = life.wide ? V128 : VALUE_TYPE[life.type ?? 'i32'];
    const local = this.#spare[type - V128].pop() ?? this.types.push(type) - 1;
    this.#next[local] = NO_LOCAL;
    this.#makers[local] = this.#scope;
    return local;
  }
}
