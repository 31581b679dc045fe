import { Claim, Space } from '../memory/footprint.js';
import type { Heap } from '../memory/heap.js';
import { Def, Generator, Globals, Life, Mapping, Node, Setting, Synth } from '../memory/records.js';
import type { World } from '../memory/world.js';
import type { Pool } from './dsp-thread.js';
import { hashSeed, seedGenerator } from './seeding.js';

/**
 * Makes synths and changes their controls. Audio thread only, between blocks. Floats travel as their
 * bits, which V8 never boxes. A control index out of range is ignored, as in scsynth.
 */
export class Synths {
  readonly #heap: Heap;
  readonly #generators: number;
  readonly #globals: number;
  #nextSeed: number;

  constructor(
    { heap, map, config }: World,
    private readonly pool: Pool,
    seed: number,
  ) {
    this.#heap = heap;
    this.#generators = map.generators;
    this.#globals = map.globals;
    this.#nextSeed = hashSeed(seed | 0);
    for (let i = 0; i < config.generators; i++) this.#seed(map.generators + i * Generator.bytes);
  }

  /** Returns the synth, or 0 if the pool is full. Its units start in its first job. */
  create(def: number, node: number, defaults: number): number {
    const heap = this.#heap;
    const bytes = heap.get(def, Def.synthBytes);
    const synth = this.pool.alloc(bytes);
    if (synth === 0) return 0;
    heap.i32.fill(0, synth >>> 2, (synth + bytes) >>> 2);
    heap.set(synth, Synth.node, node);
    heap.set(synth, Synth.generator, this.#generators);
    this.#seed(synth);
    const settings = synth + heap.get(def, Def.settingsOffset);
    for (let i = heap.get(def, Def.controlCount); i-- > 0;) {
      this.#write(synth, settings + i * Setting.bytes, i, heap.i32[(defaults >>> 2) + i]);
    }
    return synth;
  }

  free(synth: number): void {
    this.pool.freeSynth(synth);
  }

  /** The control's `Setting`, or 0 if the synth has no such control. */
  setting(node: number, index: number): number {
    const heap = this.#heap;
    const def = heap.get(node, Node.def);
    if (index < 0 || index >= heap.get(def, Def.controlCount)) return 0;
    return heap.get(node, Node.synth) + heap.get(def, Def.settingsOffset) + index * Setting.bytes;
  }

  /** The value last set, which a mapping does not change. */
  controlBits(node: number, index: number): number {
    return this.#heap.i32[(this.setting(node, index) + Setting.value.offset) >>> 2];
  }

  /** Also ends the control's mapping. */
  setControl(node: number, index: number, bits: number): void {
    const setting = this.setting(node, index);
    if (setting === 0) return;
    const synth = this.#heap.get(node, Node.synth);
    const mapped = this.#heap.get(setting, Setting.mapping) !== Mapping.none;
    if (mapped || bits !== this.controlBits(node, index)) this.#noteChange(node, index);
    this.#remap(synth, setting, Mapping.none);
    this.#write(synth, setting, index, bits);
  }

  map(node: number, index: number, mapping: number, bus: number): void {
    const setting = this.setting(node, index);
    if (setting === 0) return;
    this.setControl(node, index, this.controlBits(node, index));
    this.#remap(this.#heap.get(node, Node.synth), setting, mapping);
    this.#heap.set(setting, Setting.bus, bus);
  }

  /** Asks for a new plan if the synth's footprint follows this control. */
  #noteChange(node: number, index: number): void {
    const heap = this.#heap;
    const synth = heap.get(node, Node.synth);
    if (!this.#isPlanned(synth)) return;
    const first = heap.get(heap.get(node, Node.def), Def.footprint);
    for (let claim = first; heap.get(claim, Claim.space) !== Space.none; claim += Claim.bytes) {
      if (heap.get(claim, Claim.control) !== index) continue;
      heap.set(this.#globals, Globals.rerouted, 1);
      if (heap.get(claim, Claim.fixed) && heap.get(synth, Synth.life) !== Life.new)
        heap.set(synth, Synth.strayed, 1);
    }
  }

  #write(synth: number, setting: number, index: number, bits: number): void {
    this.#heap.i32[(setting + Setting.value.offset) >>> 2] = bits;
    this.#heap.i32[((synth + Synth.bytes) >>> 2) + index] = bits;
    this.#heap.set(synth, Synth.calm, 0);
  }

  #remap(synth: number, setting: number, mapping: number): void {
    const heap = this.#heap;
    const change =
      Number(mapping !== Mapping.none) - Number(heap.get(setting, Setting.mapping) !== Mapping.none);
    heap.set(synth, Synth.mapped, heap.get(synth, Synth.mapped) + change);
    heap.set(setting, Setting.mapping, mapping);
    // A mapping is a read of its bus.
    if (change !== 0 && this.#isPlanned(synth)) heap.set(this.#globals, Globals.rerouted, 1);
  }

  /** A synth that is in a plan has started, unless it is held. Any other has yet to be looked at. */
  #isPlanned(synth: number): boolean {
    const heap = this.#heap;
    return heap.get(synth, Synth.life) !== Life.new || heap.get(heap.get(synth, Synth.node), Node.held) !== 0;
  }

  #seed(generator: number): void {
    seedGenerator(this.#heap.i32, generator, this.#nextSeed);
    this.#nextSeed = (this.#nextSeed + 1) | 0;
  }
}
