type Field = string | Buffer | [type: 'u16' | 'u32' | 'u64' | 'f32' | 'f64', value: number];

/** Joins text, bytes and numbers into part of a header. */
export function pack(littleEndian: boolean, ...fields: Field[]): Buffer {
  const parts = fields.map((field) => {
    if (typeof field === 'string') return Buffer.from(field, 'latin1');
    if (!Array.isArray(field)) return field;
    const [type, value] = field;
    const bytes = Buffer.alloc(Number(type.slice(1)) / 8);
    if (type === 'f32') bytes.writeFloatBE(value);
    else if (type === 'f64') bytes.writeDoubleBE(value);
    else if (type === 'u64') bytes.writeBigUInt64BE(BigInt(value));
    else bytes.writeUIntBE(value, 0, bytes.length);
    return littleEndian ? bytes.reverse() : bytes;
  });
  return Buffer.concat(parts);
}

/** A chunk with a 32-bit size, as RIFF and IFF have. */
export function packChunk(littleEndian: boolean, id: string, ...fields: Field[]): Buffer {
  const body = pack(littleEndian, ...fields);
  return pack(littleEndian, id, ['u32', body.length], body);
}
