/** The bundles that wait for their time: a binary heap, in which equal times keep their order. Audio thread. */
export class BundleQueue {
  size = 0;
  /** In ticks. [0] is the earliest; the last place holds the entry that is being moved. */
  readonly times: Float64Array;
  readonly #arrivals: Int32Array;
  readonly #addresses: Int32Array;
  #arrived = 0;

  constructor(private readonly capacity: number) {
    this.times = new Float64Array(capacity + 1);
    this.#arrivals = new Int32Array(capacity + 1);
    this.#addresses = new Int32Array(capacity + 1);
  }

  get full(): boolean {
    return this.size === this.capacity;
  }

  /** The time is `time[0]`, since passing a double would box it. */
  push(address: number, time: Float64Array): void {
    const spare = this.capacity;
    this.times[spare] = time[0];
    this.#arrivals[spare] = this.#arrived = (this.#arrived + 1) | 0;
    this.#addresses[spare] = address;
    let hole = this.size++;
    for (; hole > 0 && this.#before(spare, (hole - 1) >> 1); hole = (hole - 1) >> 1) {
      this.#copy((hole - 1) >> 1, hole);
    }
    this.#copy(spare, hole);
  }

  /** Removes the earliest bundle, and returns its address. */
  pop(): number {
    const address = this.#addresses[0];
    const last = --this.size;
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && this.#before(child + 1, child)) child++;
      if (!this.#before(child, last)) break;
      this.#copy(child, hole);
      hole = child;
    }
    this.#copy(last, hole);
    return address;
  }

  #before(a: number, b: number): boolean {
    if (this.times[a] !== this.times[b]) return this.times[a] < this.times[b];
    // The count of arrivals wraps round, so only its differences mean anything.
    return ((this.#arrivals[a] - this.#arrivals[b]) | 0) < 0;
  }

  #copy(from: number, to: number): void {
    this.times[to] = this.times[from];
    this.#arrivals[to] = this.#arrivals[from];
    this.#addresses[to] = this.#addresses[from];
  }
}
