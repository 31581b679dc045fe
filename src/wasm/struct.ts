/** Record layouts, declared once for TypeScript and for generated code. */

export type FieldType = 'i32' | 'f32' | 'f64';

export interface Field<T extends FieldType = FieldType> {
  readonly type: T;
  /** Bytes from the start of the record. */
  readonly offset: number;
}

export type Shape = Readonly<Record<string, FieldType>>;

export type Struct<S extends Shape = Shape> = { readonly [K in keyof S]: Field<S[K]> } & {
  /** The record's size, a multiple of its alignment. */
  readonly bytes: number;
};

export const CACHE_LINE = 64;
export const VECTOR_BYTES = 16;

export function alignUp(bytes: number, alignment: number): number {
  return Math.ceil(bytes / alignment) * alignment;
}

/** Lays fields out in the order given, each at its natural alignment. */
export function struct<const S extends Shape>(shape: S, alignment = 8): Struct<S> {
  let end = 0;
  const fields = Object.entries(shape).map(([name, type]) => {
    const size = type === 'f64' ? 8 : 4;
    const offset = alignUp(end, size);
    end = offset + size;
    return [name, Object.freeze({ type, offset })];
  });
  return Object.freeze({ ...Object.fromEntries(fields), bytes: alignUp(end, alignment) }) as Struct<S>;
}
