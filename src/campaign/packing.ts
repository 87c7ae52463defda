/**
 * Plain data with typed arrays in it, as bytes that any release on any version of Node can read: a line of JSON, and
 * then the arrays' bytes, little-endian. In the JSON an array is `{"packed": type, "offset": bytes, "length": items}`.
 */

const ARRAY_TYPES = { Uint8Array, Uint16Array, Int32Array, Uint32Array, Float64Array };
type ArrayName = keyof typeof ARRAY_TYPES;
const ARRAY_NAMES = Object.keys(ARRAY_TYPES) as ArrayName[];

type Packed =
  /** `numbers` is an ordinary array, stored as a Float64Array. */
  | { readonly packed: ArrayName | 'numbers'; readonly offset: number; readonly length: number }
  /** JSON has no infinities. */
  | { readonly packed: 'number'; readonly text: string };

/** The pieces, which share memory with the value. An array that it has in several places is stored once. */
export function pack(value: object): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const stored = new Map<ArrayBufferView, Packed>();
  let offset = 0;
  const store = (packed: ArrayName | 'numbers', array: ArrayBufferView & { length: number }): Packed => {
    pieces.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    offset += array.byteLength;
    return { packed, offset: offset - array.byteLength, length: array.length };
  };
  const text = JSON.stringify(value, (_, item: unknown) => {
    if (typeof item === 'number') return Number.isFinite(item) ? item : { packed: 'number', text: String(item) };
    if (Array.isArray(item) && item.every((each) => typeof each === 'number'))
      return store('numbers', new Float64Array(item));
    if (!ArrayBuffer.isView(item)) return item;
    const name = ARRAY_NAMES.find((each) => item instanceof ARRAY_TYPES[each]);
    if (name === undefined) throw new Error(`a ${item.constructor.name} cannot be packed`);
    if (!stored.has(item)) stored.set(item, store(name, item as Uint8Array));
    return stored.get(item);
  });
  return [Buffer.from(`${text}\n`), ...pieces];
}

export function unpack(bytes: Buffer): unknown {
  const start = bytes.indexOf('\n') + 1;
  return JSON.parse(bytes.toString('utf8', 0, start), (_, item: Packed | null) => {
    if (item?.packed === undefined) return item;
    if (item.packed === 'number') return Number(item.text);
    const array = new ARRAY_TYPES[item.packed === 'numbers' ? 'Float64Array' : item.packed](item.length);
    bytes.copy(new Uint8Array(array.buffer), 0, start + item.offset);
    return item.packed === 'numbers' ? Array.from(array) : array;
  });
}
