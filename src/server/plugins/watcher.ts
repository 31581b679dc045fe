import { type FSWatcher, statSync, watch } from 'node:fs';
import { messageOf } from '../user-error.js';
import { isCode, isPassedOver } from './find.js';

/** Editors save in several steps. */
const SETTLE_MILLISECONDS = 100;

/** Tells of changes in some folders. It watches no files, since editors replace those. Control thread. */
export class Watcher {
  readonly #watched = new Map<string, { watcher: FSWatcher | undefined; identity: string }>();
  #timer: NodeJS.Timeout | undefined;
  #handled = Promise.resolve();

  /** Calls of `changed` never overlap. */
  constructor(
    private readonly warn: (line: string) => void,
    private readonly changed: () => Promise<void>,
  ) {}

  add(folder: string): void {
    const stats = statSync(folder, { throwIfNoEntry: false });
    // A folder that was deleted and made again needs a new watch.
    const identity = `${stats?.ino} ${stats?.birthtimeMs}`;
    const known = this.#watched.get(folder);
    if (!stats || known?.identity === identity) return;
    known?.watcher?.close();
    this.#watched.set(folder, { identity, watcher: this.#watch(folder) });
  }

  #watch(folder: string): FSWatcher | undefined {
    const complain = (error: unknown) => this.warn(`Could not watch ${folder}: ${messageOf(error)}`);
    try {
      return watch(folder, { persistent: false }, (event, name) => this.#noticed(event, name)).on(
        'error',
        complain,
      );
    } catch (error) {
      complain(error);
    }
  }

  #noticed(event: string, name: string | null): void {
    // A log or a recording may grow beside a plug-in.
    if (name && (isPassedOver(name) || (event === 'change' && !isCode(name)))) return;
    clearTimeout(this.#timer);
    const handle = () =>
      this.changed().catch((error) => this.warn(`Could not reload plug-ins: ${messageOf(error)}`));
    this.#timer = setTimeout(() => (this.#handled = this.#handled.then(handle)), SETTLE_MILLISECONDS).unref();
  }
}
