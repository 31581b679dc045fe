/** The clock of a beat tracker, which ticks on between its estimates. */
import { target } from '../../../memory/target.js';
import { type Bool, type Float, type Unit, type Var, bool, f32, select, when } from '../kit.js';

/** In beats per second. */
export const FIRST_TEMPO = 2;

export const blockSeconds = (): number => Math.fround(target().config.blockSize / target().config.sampleRate);

export class Metronome {
  /** The tracker's estimate, in beats. */
  readonly phase: Var<Float>;
  readonly #tempo: Var<Float>;
  readonly #step: Var<Float>;

  constructor(private readonly u: Unit) {
    this.phase = u.state(f32);
    this.#tempo = u.state(f32, FIRST_TEMPO);
    this.#step = u.state(f32, FIRST_TEMPO * blockSeconds());
  }

  /** `step` is the tempo in beats per block. */
  set(tempo: Float, step: Float, phase: Float): void {
    this.#tempo.set(tempo);
    this.#step.set(step);
    this.phase.set(phase);
  }

  /** Moves on by a block. While locked, what is heard keeps its own phase and tempo. */
  tick(lock: Float): { ticks: Float[]; tempo: Float; phase: Float } {
    const { u } = this;
    const [phase, step, tempo] = [u.state(f32), u.state(f32, this.#step), u.state(f32, FIRST_TEMPO)];
    this.phase.set(this.phase.add(this.#step));
    when(
      lock.lt(0.5),
      () => {
        phase.set(this.phase);
        step.set(this.#step);
        tempo.set(this.#tempo);
      },
      () => phase.set(phase.add(step)),
    );
    const unwrapped = phase.get();
    const beat = unwrapped.ge(1);
    for (const it of [this.phase, phase]) it.set(select(it.ge(1), it.sub(1), it));
    const passes = (mark: number): Bool => {
      const passed = u.state(bool);
      const before = passed.and(beat.not());
      passed.set(before.or(phase.ge(mark)));
      return passed.and(before.not());
    };
    const eighth = beat.or(passes(0.5));
    const sixteenth = eighth.or(passes(0.25)).or(passes(0.75));
    return { ticks: [beat, eighth, sixteenth].map(f32), tempo: tempo.get(), phase: unwrapped };
  }
}
