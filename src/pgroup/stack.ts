/** A stack of 32-bit integers that never allocates. Its user knows how deep it can get. */
export class Stack {
  size = 0;
  readonly #items: Int32Array;

  constructor(capacity: number) {
    this.#items = new Int32Array(capacity);
  }

  push(item: number): void {
    this.#items[this.size++] = item;
  }

  pop(): number {
    return this.#items[--this.size];
  }
}
