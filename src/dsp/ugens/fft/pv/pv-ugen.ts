/** What all PV units share. Each one's work on a frame is a kernel, so a def holds just a test and a call. */
import { WORKSPACE_BYTES } from '../../../../memory/memory-map.js';
import { target } from '../../../../memory/target.js';
import { workspaceOf } from '../../../runtime/context.js';
import { text } from '../../../runtime/events.js';
import { allocateForSynth } from '../../../runtime/synth-memory.js';
import {
  type Bool,
  type BufferView,
  type Float,
  type Floats,
  type Int,
  type Var,
  type View,
  f32,
  findBuffer,
  floats,
  i32,
  lockBuffer,
  procedure,
  rising,
  select,
  struct,
  ugen,
  view,
  when,
} from '../../kit.js';
import { NO_FRAME, hasFrame, lockBoth, usesChains } from '../../../vocabulary/spectral/chain.js';
import { type Coordinates, convert, spectrumIn } from '../../../vocabulary/spectral/coordinates.js';
import { Spectrum } from '../../../vocabulary/spectral/spectrum.js';
import { SMALLEST_FFT } from '../transform/real-fft.js';

const Memory = struct({ kept: 'i32', size: 'i32', triggered: 'i32', total: 'f32' });
type MemoryView = View<{ kept: 'i32'; size: 'i32'; triggered: 'i32'; total: 'f32' }>;

/** What a unit can reach while it works on one frame. */
export class FrameWork {
  constructor(
    readonly frame: Int,
    private readonly name: string,
    private readonly memory: MemoryView,
    /** The buffer of each chain. */
    readonly buffers: readonly BufferView[],
    readonly a: Spectrum,
    /** The second chain's spectrum, of the same size. */
    readonly b: Spectrum,
  ) {}

  /** One float that lasts from frame to frame. */
  get total(): Var<Float> {
    return this.memory.total;
  }

  /** Lets `fill` build a new spectrum, apart from the old one, and then puts it in its place. */
  rebuild(fill: (result: Spectrum) => void): void {
    const result = new Spectrum(workspaceOf(this.frame), this.a.size);
    fill(result);
    this.a.takeBins(result, 0, this.a.count);
  }

  /** Lends lasting memory as large as the first frame. As in scsynth, frames of any other size pass unchanged. */
  keep(use: (kept: Floats, isFirst: Bool) => void): void {
    const { kept, size } = this.memory;
    const isFirst = size.eq(0);
    when(isFirst, () => {
      size.set(this.a.size);
      kept.set(allocateForSynth(this.frame, size.shl(2), text(this.name)));
    });
    when(kept.ne(0).and(size.eq(this.a.size)), () => use(floats(kept), isFirst));
  }

  /** Like `keep`, for what `choose` draws at the first frame, and again at a later one after a trigger. */
  keepChoice(choose: (kept: Floats) => void, use: (kept: Floats) => void): void {
    const { triggered } = this.memory;
    this.keep((kept, isFirst) => {
      when(isFirst.or(triggered.ne(0)), () => choose(kept));
      when(isFirst.not(), () => triggered.set(0));
      use(kept);
    });
  }
}

export interface PvDeclaration<Name extends string> {
  /** 1 by default. */
  readonly chains?: 1 | 2;
  /** Which chain goes on: 0 by default. */
  readonly output?: 0 | 1;
  /** What the bins are converted to first. Without it, they stay as they are. */
  readonly coordinates?: Coordinates;
  /** The inputs after the chains. One named `trig` is watched in every block, for `keepChoice`. */
  readonly inputs?: readonly Name[];
  readonly defaults?: Partial<Record<Name, number>>;
  readonly random?: boolean;
}

/** Defines a unit that changes each frame of a chain in place. Buffers that differ in size are left alone. */
export function pvUGen<const Name extends string = never>(
  name: string,
  { chains = 1, output = 0, coordinates, inputs = [], defaults, random }: PvDeclaration<Name>,
  work: (frame: FrameWork, inputs: Readonly<Record<Name, Float>>) => void,
) {
  const names = [...['chainA', 'chainB'].slice(0, chains), ...inputs];
  const process = procedure(name, [i32, i32, ...names.map(() => f32)], (frame, memory, ...values) => {
    const buffers = values.slice(0, chains).map((chain) => findBuffer(frame, chain));
    const named = Object.fromEntries(names.map((key, i) => [key, values[i]])) as Record<Name, Float>;
    const locked = () => {
      const [a, b = a] = buffers.map(spectrumIn);
      when(a.size.eq(b.size).and(a.size.clip(SMALLEST_FFT, WORKSPACE_BYTES / 4).eq(a.size)), () => {
        if (coordinates) for (const buffer of buffers) convert(buffer, coordinates);
        work(new FrameWork(frame, name, view(Memory, memory), buffers, a, b), named);
      });
    };
    if (chains === 1) lockBuffer(buffers[0], 'write', locked);
    else lockBoth(buffers[0], buffers[1], locked);
  });

  return ugen<string>(name, { rates: 'kr', inputs: names, defaults }, (u, given) => {
    const values = names.map((key) => given[key]);
    const memory = u.record(Memory);
    usesChains(u, ...values.slice(0, chains));
    if (random) u.uses('random', 'write');
    u.costs(target().config.blockSize * (coordinates === 'polar' ? 3 : 1));
    u.startWith(() => values[output]);

    if ('trig' in given) when(rising(u, given.trig)(), () => memory.triggered.set(1));
    const ready = hasFrame(values[0]).and(hasFrame(values[chains - 1]));
    when(ready, () => process(u.frame, memory.address, ...values));
    return select(ready, values[output], NO_FRAME);
  });
}
