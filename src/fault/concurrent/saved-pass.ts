/** What a snapshot keeps of a pass, and how some of its machines go on without the others. */
import { renumbering } from '../engine.js';
import type { ConcurrentCore } from './core.js';

/** A list for each gate, one after another. */
interface SavedLists {
  readonly data: Int32Array;
  readonly length: Int32Array;
}

export interface SavedGates {
  /** As the core lays them out. */
  readonly gates: Uint8Array;
  readonly differences: SavedLists;
  readonly records: SavedLists;
}

export interface SavedPass extends SavedGates {
  readonly now: number;
  readonly starting: boolean;
  readonly refreshing: boolean;
  /** Columns with a byte for each machine. */
  readonly byMachine: readonly Uint8Array[];
  readonly lastValues: Uint8Array;
}

export function saveGates(core: ConcurrentCore, gateCount: number): SavedGates {
  const { call } = core;
  const mark = core.allocate(0);
  const copyOut = (bytes: number, write: (address: number) => void): ArrayBuffer => {
    const address = core.allocate(bytes);
    write(address);
    const copy = core.view(address, bytes).slice();
    call.release(mark);
    return copy.buffer;
  };
  const listsOf = (ofRecords: boolean): SavedLists => {
    let cells = 0;
    const length = new Int32Array(copyOut(4 * gateCount, (address) => (cells = call.measureLists(ofRecords, address))));
    return { length, data: new Int32Array(copyOut(4 * cells, (address) => call.saveLists(ofRecords, address))) };
  };
  const gates = new Uint8Array(copyOut(call.savedGateBytes() >>> 0, call.saveGates));
  return { gates, differences: listsOf(false), records: listsOf(true) };
}

/** The core then has requests for the pending changes. */
export function restoreGates(core: ConcurrentCore, { gates, differences, records }: SavedGates): void {
  for (const lists of [differences, records])
    core.call.restoreLists(lists === records, core.copyIn(lists.length), core.copyIn(lists.data));
  core.call.restoreGates(core.copyIn(gates));
}

/** An item's first cell has its machine above `shift` bits. */
function narrowLists(
  saved: SavedLists,
  strideOf: (list: number) => number,
  shift: number,
  placeOf: (machine: number) => number | undefined,
): SavedLists {
  const data = saved.data.slice();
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
  return { data: data.subarray(0, kept), length };
}

/** The pass as it would be with only the machines of `part`. `strides` has the cells in each gate's records. */
export function narrowPass(saved: SavedPass, part: Int32Array, strides: Uint8Array): SavedPass {
  const placeOf = renumbering(part);
  return {
    ...saved,
    byMachine: saved.byMachine.map((bytes) => Uint8Array.from(part, (machine) => bytes[machine])),
    differences: narrowLists(saved.differences, () => 1, 2, placeOf),
    records: narrowLists(saved.records, (gate) => strides[gate], 4, placeOf),
  };
}
