import type { Render } from '../options.js';
import { ProgressBar } from '../progress-bar.js';
import { TICKS_PER_SECOND } from '../protocol/words.js';
import { ScoreFile } from './score-file.js';

const REDRAW_MILLISECONDS = 200;

/** The time of a score's last bundle, in seconds; or of the last good one, since the render reports damage. */
function lengthOf(source: Render['score']): number {
  const score = new ScoreFile(source);
  try {
    while (score.next());
  } catch {
    // The length so far will do.
  }
  score.close();
  return score.time / TICKS_PER_SECOND;
}

export interface Rendered {
  readonly seconds: number;
  /** The largest size of a sample. */
  readonly peak: number;
}

/** Follows a render: a bar with the time left, on a terminal, and a closing line. */
export class Progress {
  readonly #started = performance.now();
  readonly #bar = new ProgressBar(process.stdout);
  #drawn = this.#started;
  #length: number | undefined;
  #seconds = 0;
  #peak = 0;

  /** Without a score to measure there is no bar. */
  constructor(private readonly score: Render['score'] | undefined) {}

  add(samples: Float32Array, seconds: number): void {
    let peak = this.#peak;
    for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]) > peak) peak = Math.abs(samples[i]);
    this.#peak = peak;
    this.#seconds += seconds;

    const now = performance.now();
    if (this.score === undefined || now - this.#drawn < REDRAW_MILLISECONDS) return;
    this.#drawn = now;
    this.#length ??= lengthOf(this.score);
    this.#bar.draw(Math.min(1, this.#seconds / this.#length));
  }

  clear(): void {
    this.#bar.clear();
  }

  get rendered(): Rendered {
    return { seconds: this.#seconds, peak: this.#peak };
  }

  summary(): string {
    const taken = (performance.now() - this.#started) / 1000;
    const speed = `${(this.#seconds / taken).toFixed(1)} times real time`;
    const level = this.#peak === 0 ? 'silent' : `peak ${(20 * Math.log10(this.#peak)).toFixed(1)} dB`;
    return `Rendered ${this.#seconds.toFixed(2)} s in ${taken.toFixed(2)} s (${speed}); ${level}`;
  }
}
