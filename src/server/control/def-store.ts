import { type CompiledDef, ENTRIES_PER_DEF } from '../../dsp/compiled.js';
import type { SynthDef } from '../../dsp/synthdef.js';
import { LIMITS, beyond } from '../../limits.js';
import { Def } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import type { LoadedDef } from '../background/defs.js';
import { DefInfo, type Layout, infoOf } from '../protocol/layout.js';
import { NO_SYMBOL } from '../protocol/words.js';
import { UserError } from '../user-error.js';
import { Allocator } from './allocator.js';
import type { CodePost } from './code-post.js';
import type { Symbols } from './symbols.js';

const FACTS = [
  'flags',
  'cost',
  'scopeBytes',
  'unitCount',
  'controlCount',
  'synthBytes',
  'settingsOffset',
  'footprint',
] as const;

/** Only offline may the code be still to come. */
export type ReadyDef = LoadedDef & { readonly code: CompiledDef | Promise<CompiledDef> };

/** Fills in the records of defs, sends out their code, and takes both back. Control thread. */
export class DefStore {
  /** The def that each name will lead to, once the audio thread has caught up. */
  readonly #named = new Map<number, number>();
  /** By record, the defs that use plug-ins. */
  readonly #sources = new Map<number, SynthDef>();
  readonly #released: number[] = [];
  readonly #data: Allocator;
  #slotsUsed = 0;

  constructor(
    private readonly world: World,
    private readonly layout: Layout,
    private readonly symbols: Symbols,
    private readonly code: CodePost,
  ) {
    this.#data = new Allocator(layout.defData);
  }

  /** Makes records for these defs and their variants, or for none. Returns each def's, for `installDef`. */
  add(defs: readonly ReadyDef[]): number[] {
    const { heap, map, config } = this.world;
    const families = defs.map((def) => ({
      def,
      names: def.controlNames.flatMap(({ name, index }) => [this.symbols.intern(name), index]),
      commands: def.encoded.unitCommands.flatMap(({ unit, name }) => [unit, this.symbols.intern(name)]),
      members: [def, ...def.variants].map(({ name, controls }) => ({
        name: this.symbols.intern(name),
        controls,
        data: 0,
      })),
    }));
    const members = families.flatMap((family) => family.members);
    const fresh = new Set(members.map(({ name }) => name).filter((name) => !this.#named.has(name)));
    const freeSlots = map.defSlots - this.#slotsUsed + this.#released.length;
    if (this.#named.size + fresh.size > config.defs || members.length > freeSlots) {
      throw new UserError(`too many SynthDefs: the limit is ${config.defs}; raise it with -d`);
    }
    for (const { names, commands, members } of families) {
      for (const member of members)
        member.data = this.#data.alloc(4 * (2 * member.controls.length + names.length + commands.length));
    }
    if (members.some(({ data }) => data === 0)) {
      for (const { data } of members) this.#data.free(data);
      throw new UserError(`there is no room for its controls: ${beyond(LIMITS.defDataBytes)}`);
    }

    return families.map(({ def, names, commands, members }) => {
      const records = members.map(() => this.#released.pop() ?? map.defs + this.#slotsUsed++ * Def.bytes);
      for (const [i, { name, controls, data }] of members.entries()) {
        const info = infoOf(this.world, this.layout, records[i]);
        heap.set(info, DefInfo.name, name);
        heap.set(info, DefInfo.nextVariant, records[i + 1] ?? 0);
        heap.set(info, DefInfo.isVariant, i > 0 ? 1 : 0);
        this.#writeControls(info, data, controls, names, commands);
        this.#writeCode(records[i], def);
        this.#named.set(name, records[i]);
      }
      if (def.source) this.#sources.set(records[0], def.source);
      return records[0];
    });
  }

  /** How many hold a slot, with those that have lost their names but still play. */
  get loaded(): number {
    return this.#slotsUsed - this.#released.length;
  }

  /** The defs that use plug-ins, and still have their names. */
  get sources(): SynthDef[] {
    return [...this.#sources].flatMap(([def, source]) =>
      this.#named.get(this.symbols.intern(source.name)) === def ? [source] : [],
    );
  }

  get names(): string[] {
    return [...this.#named.keys()].map((name) => this.symbols.text(name));
  }

  /** With their default values. Of an array, only the first has a name. */
  controlsOf(defName: string): { index: number; name: string; value: number }[] {
    const { heap } = this.world;
    const def = this.#named.get(this.symbols.intern(defName));
    if (def === undefined) return [];
    const info = infoOf(this.world, this.layout, def);
    const [labels, defaults] = [heap.get(info, DefInfo.labels) >> 2, heap.get(info, DefInfo.defaults) >> 2];
    return Array.from({ length: heap.get(def, Def.controlCount) }, (_, index) => {
      const label = heap.i32[labels + index];
      return {
        index,
        name: label === NO_SYMBOL ? '' : this.symbols.text(label),
        value: heap.f32[defaults + index],
      };
    });
  }

  has(name: number): boolean {
    return this.#named.has(name);
  }

  /** The audio thread has taken a def's name away. */
  removed(def: number, name: number): void {
    if (this.#named.get(name) === def) this.#named.delete(name);
  }

  /** The audio thread has no more use for a def. Returns its name, unless it is a variant. */
  released(def: number): string | undefined {
    const { heap } = this.world;
    const info = infoOf(this.world, this.layout, def);
    this.code.uninstall(heap.get(def, Def.entry));
    this.#data.free(heap.get(info, DefInfo.defaults));
    this.#sources.delete(def);
    this.#released.push(def);
    return heap.get(info, DefInfo.isVariant) ? undefined : this.symbols.text(heap.get(info, DefInfo.name));
  }

  #writeControls(
    info: number,
    data: number,
    controls: readonly number[],
    names: number[],
    commands: number[],
  ): void {
    const { heap } = this.world;
    const labels = new Int32Array(controls.length).fill(NO_SYMBOL);
    for (let at = 0; at < names.length; at += 2) labels[names[at + 1]] = names[at];
    heap.f32.set(controls, data >> 2);
    heap.i32.set([...labels, ...names, ...commands], (data >> 2) + controls.length);
    heap.set(info, DefInfo.defaults, data);
    heap.set(info, DefInfo.labels, data + 4 * controls.length);
    heap.set(info, DefInfo.names, data + 8 * controls.length);
    heap.set(info, DefInfo.nameCount, names.length / 2);
    heap.set(info, DefInfo.commands, data + 8 * controls.length + 4 * names.length);
    heap.set(info, DefInfo.commandCount, commands.length / 2);
  }

  #writeCode(def: number, { encoded, code }: ReadyDef): void {
    const { heap, map } = this.world;
    const entry = ((def - map.defs) / Def.bytes) * ENTRIES_PER_DEF;
    heap.set(def, Def.entry, entry);
    for (const fact of FACTS) heap.set(def, Def[fact], encoded[fact]);
    this.code.install(entry, code);
  }
}
