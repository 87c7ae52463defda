/** What a snapshot keeps of a pass, and how some of its machines go on without the others. */
import type { SavedLists } from './list-heap.js';

export interface SavedPass {
  readonly now: number;
  readonly starting: boolean;
  readonly refreshing: boolean;
  /** In the order of `ConcurrentPass.byteArrays`. */
  readonly bytes: Uint8Array[];
  readonly queued: Uint8Array;
  readonly goodRecords: Float64Array;
  readonly records: SavedLists<Float64Array>;
  readonly lists: SavedLists<Int32Array>;
}

/** Those of `bytes` that have a byte for each machine; the others have one for each gate. */
const BY_MACHINE = [1, 2, 4, 5];

/** Each machine's place among those of `part`, or undefined if it is not there. */
export function renumbering(part: Int32Array): (machine: number) => number | undefined {
  const places = new Int32Array(part.reduce((most, machine) => Math.max(most, machine), 0) + 1).fill(-1);
  part.forEach((machine, place) => (places[machine] = place));
  return (machine) => (places[machine] >= 0 ? places[machine] : undefined);
}

/** An item's first cell has its machine above `shift` bits. */
function narrowLists<Data extends Int32Array | Float64Array>(
  saved: SavedLists<Data>,
  strideOf: (list: number) => number,
  shift: number,
  placeOf: (machine: number) => number | undefined,
): SavedLists<Data> {
  const data = saved.data.slice() as Data;
  let item = 0;
  let kept = 0;
  const length = saved.length.map((cells, list) => {
    const start = kept;
    const stride = strideOf(list);
    for (const end = item + cells; item < end; item += stride) {
      const place = placeOf(data[item] >> shift);
      if (place === undefined) continue;
      data[kept++] = (place << shift) | (data[item] & ((1 << shift) - 1));
      for (let cell = 1; cell < stride; cell++) data[kept++] = data[item + cell];
    }
    return kept - start;
  });
  return { data, length };
}

/** The pass as it would be with only the machines of `part`. `stride` has the fields in each gate's records. */
export function narrowPass(saved: SavedPass, part: Int32Array, stride: Uint8Array): SavedPass {
  const placeOf = renumbering(part);
  return {
    ...saved,
    bytes: saved.bytes.map((bytes, index) =>
      BY_MACHINE.includes(index) ? Uint8Array.from(part, (machine) => bytes[machine]) : bytes,
    ),
    records: narrowLists(saved.records, (gate) => stride[gate], 4, placeOf),
    lists: narrowLists(saved.lists, () => 1, 2, placeOf),
  };
}
