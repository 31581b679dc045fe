/** Translates each structure of def once. */
import { setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import type { World } from '../../memory/world.js';
import type { UGen } from '../builder/ugen.js';
import type { EncodedDef } from '../compiled.js';
import type { SynthDef } from '../synthdef.js';
import { UGENS } from '../ugens/index.js';
import { translate } from './compile.js';
import { encodeKernels } from './kernels.js';

const CACHED_DEFS = 1024;
const CACHED_BYTES = 2 ** 24;

/** Names and default values do not reach the code. */
function structureOf({ units, controls }: SynthDef, ugens: ReadonlyMap<string, UGen>): string {
  const words: (string | number)[] = [controls.length];
  for (const { name, rate, special, outputs, inputs } of units) {
    words.push(JSON.stringify(name), ugens.get(name)?.version ?? -1, rate, special, outputs);
    for (const input of inputs) {
      if ('constant' in input) words.push(Object.is(input.constant, -0) ? '-0' : input.constant);
      else words.push(`${input.unit}:${input.output}`);
    }
  }
  return words.join();
}

/**
 * V8 spends more on inlining the compiler's many small functions than that ever saves. But the flag holds for the
 * whole process, and a thread that plays live relies on inlining not to allocate. So only the command's renders use it.
 */
function withoutInlining<T>({ config }: World, work: () => T): T {
  if (!config.offline || !isMainThread) return work();
  setFlagsFromString('--no-turbo-inlining');
  try {
    return work();
  } finally {
    setFlagsFromString('--turbo-inlining');
  }
}

export class DefCache {
  /** A Map iterates in order of insertion, so its first entry is the least recently used. */
  readonly #byStructure = new Map<string, EncodedDef>();
  #bytes = 0;

  constructor(
    private readonly world: World,
    private readonly ugens = UGENS,
  ) {}

  encode(def: SynthDef): EncodedDef {
    const structure = structureOf(def, this.ugens);
    const encoded =
      this.#byStructure.get(structure) ?? withoutInlining(this.world, () => this.#translate(def));
    this.#forget(structure);
    this.#byStructure.set(structure, encoded);
    this.#bytes += structure.length + encoded.bytes.length;
    for (const oldest of this.#byStructure.keys()) {
      if (this.#byStructure.size <= CACHED_DEFS && this.#bytes <= CACHED_BYTES) break;
      this.#forget(oldest);
    }
    return encoded;
  }

  #translate(def: SynthDef): EncodedDef {
    const { bytes, kernels, facts } = translate(def, this.world, this.ugens);
    return { ...facts, bytes, kernels: encodeKernels(kernels, this.world) };
  }

  #forget(structure: string): void {
    const known = this.#byStructure.get(structure);
    if (known) this.#bytes -= structure.length + known.bytes.length;
    this.#byStructure.delete(structure);
  }
}
