/** Finds how long each value and variable of a function needs its locals. */
import type { Block, Instr, Variable } from '../ir.js';

export interface Life {
  /** Of the block that makes it. */
  readonly depth: number;
  /** The number of the last instruction of that block that needs it. Instructions count in the order of `walk`. */
  last: number;
  /** One for each part, while it is alive. */
  locals: number[] | undefined;
}

/** What a nested block uses stays alive until that block has ended, since it may be a loop. */
export class Lives {
  readonly #lives = new Map<Instr | Variable, Life>();
  /** By an instruction's number, the lives that end with it. */
  readonly #ends: (Life[] | undefined)[] = [];
  /** By depth, the number of the instruction being scanned. */
  readonly #path: number[] = [];

  constructor(body: Block) {
    this.#scan(body, 0);
    this.#lives.forEach((life) => (this.#ends[life.last] ??= []).push(life));
  }

  of(what: Instr | Variable): Life | undefined {
    return this.#lives.get(what);
  }

  endingWith(instruction: number): readonly Life[] | undefined {
    return this.#ends[instruction];
  }

  #scan(block: Block, depth: number): void {
    for (let i = 0; i < block.length; i++) {
      const it = block[i];
      const { args, variable, blocks } = it;
      const last = (this.#path[depth] = this.#ends.push(undefined) - 1);
      for (let j = 0; j < args.length; j++) if (args[j].op !== 'const') this.#use(args[j]);
      const made = it.type ? it : it.op === 'declare' ? variable : undefined;
      if (made) this.#lives.set(made, { depth, last, locals: undefined });
      if (variable) this.#use(variable);
      for (let j = 0; j < blocks.length; j++) this.#scan(blocks[j], depth + 1);
    }
  }

  #use(what: Instr | Variable): void {
    const life = this.#lives.get(what);
    if (life) life.last = this.#path[life.depth];
  }
}
