/**
 * The stored format is the JSON array `[version, value, ...nodes]`. Every object is a node, listed once and referred to
 * by its place, so shared and cyclic references survive and no depth of nesting can overflow the stack.
 */
export const FORMAT_VERSION = 1;

/** A JSON primitive stands for itself. `[3]` refers to a node. */
export type StoredValue =
  null | boolean | number | string | [node: number] | ['undefined'] | ['number' | 'bigint', text: string];

export type StoredNode =
  | ['array' | 'set', ...items: StoredValue[]]
  | ['map' | 'object' | 'dictionary', ...keysAndValues: StoredValue[]]
  | ['instance', id: string, ...keysAndValues: StoredValue[]]
  | ['date', time: number | null]
  | ['regexp', source: string, flags: string]
  | ['url', href: string]
  | ['bytes', type: string, base64: string];

export const TYPED_ARRAYS = new Map<string, new (buffer: ArrayBuffer) => object>(
  Object.entries({
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
    BigInt64Array,
    BigUint64Array,
  }),
);
