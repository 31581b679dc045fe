import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../user-error.js';
import { type Address, Connection, describeAddress } from './connection.js';
import { highlighted, paint, screenSize, takeScreen } from './screen.js';
import { type Snapshot, takeSnapshot } from './snapshot.js';
import { TREE_HEADING, printable, summaryLines, treeLines } from './view.js';

const REFRESH_MILLISECONDS = 500;
const KEYS = 'q quit   arrows, PgUp, PgDn scroll   + - active threads';

/** The interactive `top`. It outlives the server, and finds the next one at the same address. */
export class Monitor {
  #snapshot: Snapshot | undefined;
  #tree: string[] = [];
  #trouble = ['Asking the server...'];
  #scrolled = 0;
  #pageRows = 1;
  /** What the keys have asked for since the last refresh. */
  #moreThreads = 0;
  #pause = new AbortController();

  constructor(private readonly address: Address) {}

  async run(): Promise<never> {
    takeScreen(
      (key) => this.#press(key),
      () => this.#draw(),
    );
    for (this.#draw(); ; await sleep(REFRESH_MILLISECONDS)) {
      const server = new Connection(this.address);
      try {
        for (;;) await this.#refresh(server);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.#snapshot = undefined;
        this.#moreThreads = 0;
        this.#trouble = [...printable(error.message).split(/(?<=:) /), '', 'Still trying.'];
        this.#draw();
      } finally {
        server.close();
      }
    }
  }

  async #refresh(server: Connection): Promise<void> {
    this.#pause = new AbortController();
    const change = this.#moreThreads;
    this.#moreThreads = 0;
    if (this.#snapshot && change !== 0)
      await server.ask('/activeThreads', [Math.max(1, this.#snapshot.metrics.activeThreads + change)]);
    this.#snapshot = await takeSnapshot(server);
    this.#tree = treeLines(this.#snapshot);
    this.#draw();
    await sleep(REFRESH_MILLISECONDS, undefined, { signal: this.#pause.signal }).catch(() => {});
  }

  #press(key: string): void {
    if (key === 'q') process.exit();
    const [page, all] = [this.#pageRows, this.#tree.length];
    const steps = { up: -1, k: -1, down: 1, j: 1, pageup: -page, pagedown: page, home: -all, end: all };
    if (key in steps) this.#scrolled += steps[key as keyof typeof steps];
    if (['+', '=', '-'].includes(key)) {
      this.#moreThreads += key === '-' ? -1 : 1;
      this.#pause.abort();
    }
    this.#draw();
  }

  #draw(): void {
    const { columns, rows } = screenSize();
    const title = `kilonova at ${printable(describeAddress(this.address))}`;
    if (!this.#snapshot) return paint([title, '', ...this.#trouble, '', 'q quit']);
    const head = [title, ...summaryLines(this.#snapshot, columns), '', highlighted(TREE_HEADING)];
    const { length } = this.#tree;
    const room = (this.#pageRows = Math.max(1, rows - head.length - 1));
    const first = (this.#scrolled = Math.max(0, Math.min(this.#scrolled, length - room)));
    const shown = Array.from({ length: room }, (_, row) => this.#tree[first + row] ?? '');
    const place = length > room ? `   ${first + 1}-${first + room} of ${length}` : '';
    paint([...head, ...shown, highlighted(KEYS + place)]);
  }
}
