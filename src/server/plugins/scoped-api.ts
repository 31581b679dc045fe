/**
 * `kilonova/plugin` as one script sees it: the server's own builder, whatever copy of the package lies near the file.
 * Its names are the script's own, and it refuses the slips that would give valid code and then crash the server.
 */
import { basename } from 'node:path';
import { PLUGIN_LIMITS } from '../../limits.js';
import * as api from '../../plugin.js';
import type { PluginScript } from './build.js';
import { guarded } from './guard.js';

type Body = (...args: never[]) => unknown;

interface Kernel {
  readonly callees: Set<Kernel>;
}

const reaches = (from: Kernel, to: Kernel): boolean =>
  from === to || [...from.callees].some((callee) => reaches(callee, to));

export class ScopedApi {
  /** Where the script's code is being recorded. */
  #kernel: Kernel | undefined;
  #inLoop = false;

  constructor(private readonly script: PluginScript) {}

  get exports(): object {
    return {
      ...api,
      kernel: this.#defining(api.kernel),
      procedure: this.#defining(api.procedure),
      range: this.#looping(api.range),
      repeat: this.#looping(api.repeat),
      loopWhile: this.#looping(api.loopWhile),
      breakIf: (...args: Parameters<typeof api.breakIf>) => {
        if (!this.#inLoop) throw new Error('breakIf belongs inside range, repeat or loopWhile');
        api.breakIf(...args);
      },
      returnIf: (...args: Parameters<typeof api.returnIf>) => {
        if (!this.#kernel) throw new Error('returnIf belongs inside a kernel');
        api.returnIf(...args);
      },
    };
  }

  /** Runs a function of the script's: a UGen's, or else this kernel's. */
  run<T>(work: () => T, kernel?: Kernel): T {
    return this.#within(kernel, false, () => guarded(this.script, PLUGIN_LIMITS.loadSeconds, work));
  }

  #within<T>(kernel: Kernel | undefined, inLoop: boolean, work: () => T): T {
    const outer = [this.#kernel, this.#inLoop] as const;
    [this.#kernel, this.#inLoop] = [kernel, inLoop];
    try {
      return work();
    } finally {
      [this.#kernel, this.#inLoop] = outer;
    }
  }

  #looping(loop: Body): Body {
    return (...args) => this.#within(this.#kernel, true, () => loop(...args));
  }

  #defining(define: Body) {
    return (name: string, ...rest: unknown[]): Body => {
      const body = rest.pop() as Body;
      const kernel: Kernel = { callees: new Set() };
      const unique = `${name}@${basename(this.script.path)}#${this.script.version}`;
      const watched: Body = (...args) => this.run(() => body(...args), kernel);
      const call = Reflect.apply(define, undefined, [unique, ...rest, watched]) as Body;
      return (...args) => {
        // Generated code does not check its stack.
        if (this.#kernel && reaches(kernel, this.#kernel))
          throw new Error(`the kernel ${name} comes to call itself`);
        this.#kernel?.callees.add(kernel);
        return call(...args);
      };
    };
  }
}
