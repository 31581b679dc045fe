const WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

const clock = (seconds: number) =>
  `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, '0')}`;

/** A bar with the time left, for a terminal. The work began when it was made. */
export class ProgressBar {
  readonly #started = performance.now();
  #shown = false;

  constructor(private readonly terminal: NodeJS.WriteStream) {}

  draw(share: number): void {
    const seconds = (((performance.now() - this.#started) / 1000) * (1 - share)) / share;
    const left = share > 0 ? `, ${clock(seconds)} left` : '';
    const bar = '#'.repeat(share * WIDTH).padEnd(WIDTH, '.');
    // The cursor goes back, so that any other line overwrites the bar.
    this.terminal.write(`${CLEAR_LINE}[${bar}] ${Math.floor(100 * share)}%${left}\r`);
    this.#shown = true;
  }

  clear(): void {
    if (this.#shown) this.terminal.write(CLEAR_LINE);
    this.#shown = false;
  }
}
