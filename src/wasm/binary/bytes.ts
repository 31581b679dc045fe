const scratch = new DataView(new ArrayBuffer(8));

/** A growing byte string in WebAssembly's binary encodings. */
export class Bytes {
  #bytes = new Uint8Array(1024);
  #length = 0;

  raw(...bytes: number[]): this {
    this.#makeRoom(bytes.length);
    for (let i = 0; i < bytes.length; i++) this.#bytes[this.#length++] = bytes[i];
    return this;
  }

  byte(value: number): this {
    this.#makeRoom(1);
    this.#bytes[this.#length++] = value;
    return this;
  }

  /** An opcode or prefix, and the number that follows it. */
  instruction(opcode: number, immediate: number): this {
    if (immediate >= 0x80 || this.#length + 2 > this.#bytes.length)
      return this.byte(opcode).unsigned(immediate);
    this.#bytes[this.#length] = opcode;
    this.#bytes[this.#length + 1] = immediate;
    this.#length += 2;
    return this;
  }

  unsigned(value: number): this {
    this.#makeRoom(5);
    for (; value >= 0x80; value >>>= 7) this.#bytes[this.#length++] = value | 0x80;
    this.#bytes[this.#length++] = value;
    return this;
  }

  signed(value: number): this {
    this.#makeRoom(5);
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.#bytes[this.#length++] = value | 0x80;
    this.#bytes[this.#length++] = value & 0x7f;
    return this;
  }

  /** A number at its full width, little-endian. */
  fixed(type: 'i32' | 'f32' | 'f64', value: number): this {
    if (type === 'f64') scratch.setFloat64(0, value, true);
    else if (type === 'f32') scratch.setFloat32(0, value, true);
    else scratch.setInt32(0, value, true);
    this.#makeRoom(8);
    for (let i = 0; i < (type === 'f64' ? 8 : 4); i++) this.#bytes[this.#length++] = scratch.getUint8(i);
    return this;
  }

  name(text: string): this {
    const bytes = Buffer.from(text);
    return this.unsigned(bytes.length).raw(...bytes);
  }

  list<T>(items: readonly T[], write: (item: T, index: number) => unknown): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }

  append(other: Bytes): this {
    this.#makeRoom(other.#length);
    this.#bytes.set(other.toArray(), this.#length);
    this.#length += other.#length;
    return this;
  }

  /** Appends `other` after its length. */
  sized(other: Bytes): this {
    return this.unsigned(other.#length).append(other);
  }

  toArray(): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(0, this.#length);
  }

  #makeRoom(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.#length + count));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}
