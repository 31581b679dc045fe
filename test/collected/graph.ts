// A unit that builds whatever object graph it is told to, and a model of that graph.
import { cell, i32, ints, repeat, struct, switchOn, ugen, view, when } from '../../src/dsp/ugens/kit.js';
import { collectedHeap } from '../../src/dsp/vocabulary/collected-heap.js';
import { heldBytesOf } from '../../src/memory/collected/mutator.js';
import { RECORDS_OFFSET, SAMPLES_OFFSET } from '../../src/memory/collected/records.js';
import type { Random } from '../support/random.js';
import { controls, kr, synthDef } from '../support/synthdef.js';
import type { CollectingRig } from './rig.js';

const ROOTS = 6;
/** The pointers of each size of record, which follow its stamp. */
const POINTERS = [1, 3, 4, 20];
const SHAPES = POINTERS.map((count) => ({
  stamp: 'i32' as const,
  ...Object.fromEntries(Array.from({ length: count }, (_, i) => [`field${i}`, 'pointer' as const])),
}));
const Link = { to: 'pointer' } as const;

/** Steps follow, and then by ID the address of each object. No collector looks here. */
const Mail = struct({ steps: 'i32', heap: 'i32', held: 'i32' });
const Step = struct({ op: 'i32', id: 'i32', place: 'i32', target: 'i32', offset: 'i32' }, 4);
const Op = { record: 0, samples: 1, link: 2, root: 3 };
const MOST_STEPS = 64;
const IDS_OFFSET = Mail.bytes + MOST_STEPS * Step.bytes;
const MAIL_BYTES = 2 ** 19;

export const Graph = ugen('Graph', { rates: 'kr', inputs: ['mail', 'barrier', 'bytes'] }, (u, inputs) => {
  const bytes = inputs.bytes.constant ?? 0;
  const collector = inputs.barrier.constant ? 'barrier' : 'snapshot';
  // Roots on both sides of the heap's own state.
  const early = u.state(i32);
  const heap = collectedHeap(u, { recordBytes: bytes, sampleBytes: 4 * bytes, collector });
  const roots = ints(u.memory(4 * (ROOTS - 1)));
  const mail = view(Mail, i32(inputs.mail).shl(6));
  const ids = ints(mail.address.add(IDS_OFFSET));
  repeat(u.starting ? 0 : mail.steps, (i) => {
    const { op, id, place, target, offset } = view(Step, mail.address.add(Mail.bytes).add(i.mul(Step.bytes)));
    const pointer = ids.at(target).add(offset);
    const stamp = (block) => {
      ids.at(id).set(block.address);
      cell(i32, block.address).set(id);
    };
    switchOn(op, [
      () =>
        switchOn(
          place,
          SHAPES.map((shape) => () => heap.allocate(shape, stamp)),
        ),
      () => heap.allocateSamples(place, stamp),
      () => heap.view(Link, ids.at(id).add(place.shl(2))).to.set(pointer),
      () =>
        when(
          place.eq(ROOTS - 1),
          () => early.set(pointer),
          () => roots.at(place).set(pointer),
        ),
    ]);
  });
  when(mail.heap.ne(0), () =>
    mail.held.set(heldBytesOf(mail.heap.add(RECORDS_OFFSET)).add(heldBytesOf(mail.heap.add(SAMPLES_OFFSET)))),
  );
});

interface Thing {
  id: number;
  words: number;
  /** What it takes of its space. */
  size: number;
  /** None for samples. */
  links: (Pointer | undefined)[];
}

interface Pointer {
  thing: Thing;
  offset: number;
}

export const graphDef = (barrier: boolean, bytes: number) =>
  synthDef('graph', () => void kr('Graph', controls({ mail: 0 }).mail, Number(barrier), bytes));

export class Model {
  readonly node: number;
  readonly heap: number;
  allocatedBytes = 0;
  #roots: (Pointer | undefined)[] = Array(ROOTS).fill(undefined);
  #lastId = 0;
  readonly #mail: number;
  readonly #memory: CollectingRig['world']['heap'];

  constructor(
    private readonly rig: CollectingRig,
    def: ReturnType<CollectingRig['load']>,
    private readonly random: Random,
    group = rig.tree.root,
  ) {
    this.#memory = rig.world.heap;
    this.#mail = rig.thread.pool.alloc(MAIL_BYTES);
    this.#memory.clear(this.#mail, MAIL_BYTES);
    this.node = def.play(group, { mail: this.#mail >> 6 });
    rig.block();
    this.heap = rig.heaps()[0];
    this.#memory.set(this.#mail, Mail.heap, this.heap);
  }

  free(): void {
    this.rig.tree.free(this.node);
    this.rig.thread.pool.free(this.#mail);
  }

  get heldBytes(): number {
    return this.#memory.get(this.#mail, Mail.held);
  }

  get reachableBytes(): number {
    return this.#reachable().reduce((sum, { size }) => sum + size, 0);
  }

  /** Plans no change for the next block. */
  rest(): void {
    this.#memory.set(this.#mail, Mail.steps, 0);
  }

  dropAll(): void {
    this.rest();
    for (let place = 0; place < ROOTS; place++) this.#point(undefined, place, undefined);
  }

  /** Plans random changes for the next block. It mostly adds while it has fewer than `most` objects, and cuts after. */
  mutate(most: number): void {
    const { random } = this;
    const known = this.#reachable();
    const cuts = known.length > most;
    this.rest();
    for (let turn = random.int(MOST_STEPS / 3); turn > 0; turn--) {
      const records = known.filter(({ links }) => links.length > 0);
      const holder = records.length > 0 && random.chance(0.97) ? random.pick(records) : undefined;
      const links = holder?.links ?? this.#roots;
      const place = random.int(links.length);
      const old = links[place];
      if (random.chance(0.6)) {
        const thing = this.#allocate();
        known.push(thing);
        if (thing.links.length > 0 && !cuts) this.#point(thing, 0, old?.thing);
        if (thing.links.length > 0 || !old || cuts) this.#point(holder, place, thing);
      } else if (!old || cuts || random.chance(0.1))
        this.#point(holder, place, random.chance(cuts ? 0.2 : 0.7) ? random.pick(known) : undefined);
    }
  }

  /** Says what is wrong with the reachable objects, if anything is. */
  damage(): string | undefined {
    const { i32: words } = this.#memory;
    for (const thing of this.#reachable()) {
      const first = this.#addressOf(thing) >> 2;
      if (words[first] !== thing.id) return `object ${thing.id} has lost its stamp`;
      for (let i = 1; i < thing.words; i++) {
        const link = thing.links[i - 1];
        if (words[first + i] !== (link ? this.#addressOf(link.thing) + link.offset : 0))
          return `word ${i} of object ${thing.id} has changed`;
      }
    }
  }

  #addressOf({ id }: Thing): number {
    return this.#memory.i32[((this.#mail + IDS_OFFSET) >> 2) + id];
  }

  #reachable(): Thing[] {
    const found = new Set(this.#roots.flatMap((root) => root?.thing ?? []));
    for (const { links } of found) for (const link of links) if (link) found.add(link.thing);
    return [...found];
  }

  #allocate(): Thing {
    const [id, kind] = [++this.#lastId, this.random.int(POINTERS.length + 1)];
    const isRecord = kind < POINTERS.length;
    const words = 1 + (isRecord ? POINTERS[kind] : this.random.int(200));
    const grain = isRecord ? 32 : 256;
    const size = Math.ceil((4 * words + 16) / grain) * grain;
    this.#plan({ op: isRecord ? Op.record : Op.samples, id, place: isRecord ? kind : words });
    this.allocatedBytes += size;
    return { id, words, size, links: Array(isRecord ? POINTERS[kind] : 0).fill(undefined) };
  }

  /** To a block's first byte, its last, or any between. */
  #point(holder: Thing | undefined, place: number, thing: Thing | undefined): void {
    const offset = thing ? this.random.pick([0, 4 * thing.words - 1, this.random.int(4 * thing.words)]) : 0;
    (holder?.links ?? this.#roots)[place] = thing && { thing, offset };
    const from = holder ? { op: Op.link, id: holder.id, place: place + 1 } : { op: Op.root, id: 0, place };
    this.#plan({ ...from, target: thing?.id ?? 0, offset });
  }

  #plan(fields: Record<string, number>): void {
    const count = this.#memory.get(this.#mail, Mail.steps);
    const step = this.#mail + Mail.bytes + count * Step.bytes;
    for (const [name, value] of Object.entries(fields)) this.#memory.set(step, Step[name], value);
    this.#memory.set(this.#mail, Mail.steps, count + 1);
  }
}
