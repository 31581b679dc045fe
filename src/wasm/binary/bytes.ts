/** A growing byte string in WebAssembly's binary encodings. */
export class Bytes {
  readonly #bytes: number[] = [];
  static readonly #scratch = new DataView(new ArrayBuffer(8));

  raw(...bytes: number[]): this {
    for (const byte of bytes) this.#bytes.push(byte);
    return this;
  }

  unsigned(value: number): this {
    for (; value >= 0x80; value = Math.floor(value / 0x80)) this.#bytes.push((value & 0x7f) | 0x80);
    this.#bytes.push(value);
    return this;
  }

  signed(value: number): this {
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.#bytes.push((value & 0x7f) | 0x80);
    this.#bytes.push(value & 0x7f);
    return this;
  }

  /** A number at its full width, little-endian. */
  fixed(type: 'i32' | 'f32' | 'f64', value: number): this {
    const scratch = Bytes.#scratch;
    if (type === 'f64') scratch.setFloat64(0, value, true);
    else if (type === 'f32') scratch.setFloat32(0, value, true);
    else scratch.setInt32(0, value, true);
    for (let i = 0; i < (type === 'f64' ? 8 : 4); i++) this.#bytes.push(scratch.getUint8(i));
    return this;
  }

  name(text: string): this {
    return this.list([...new TextEncoder().encode(text)], (byte) => this.raw(byte));
  }

  list<T>(items: readonly T[], write: (item: T, index: number) => unknown): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }

  append(other: Bytes): this {
    for (const byte of other.#bytes) this.#bytes.push(byte);
    return this;
  }

  /** Appends `other` after its length. */
  sized(other: Bytes): this {
    return this.unsigned(other.#bytes.length).append(other);
  }

  toArray(): Uint8Array<ArrayBuffer> {
    return Uint8Array.from(this.#bytes);
  }
}
