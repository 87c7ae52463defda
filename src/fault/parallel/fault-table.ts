/** The kernel's records of a task's faults: one for each distinct site, in rising order. See `assembly/faults.ts`. */
import { POSSIBLE, type FaultSetup, type Verdicts } from '../engine.js';
import { groupByKey } from '../../netlist/int-list.js';
import type { Kernel } from './kernel.js';
import { UNPLACED, type Network } from './layout.js';

/** A record's size and fields, in bytes. */
const RECORD = 40;
const FIRST_VECTOR = 0;
const SITE = 16;
const DETECTIONS = 20;
const STATE_START = 24;
const STATE_COUNT = 28;
const IS_POSSIBLE = 32;

export interface SavedFaults {
  readonly records: Uint8Array;
  readonly entries: Uint8Array;
}

export class FaultTable {
  readonly dictionary: number[] = [];
  /** Some fault can never show. The run must still go on, to say whether it is excited. */
  readonly hasHarmless: boolean;
  /** By place in the task: its record, or -1 for a fault that can never show. */
  private readonly recordOf: Int32Array;
  private readonly count: number;
  private readonly address: number;

  constructor(
    private readonly kernel: Kernel,
    { sites, nodeCount }: Network,
    faults: Int32Array,
    { detectionLimit, dictionary, model }: FaultSetup,
  ) {
    const recordAt = new Int32Array(8 * nodeCount);
    for (let place = 0; place < faults.length; place++) {
      const site = sites[faults[place]];
      if (site === UNPLACED)
        throw new Error(`the parallel engine was given fault ${faults[place]}, to which it objects`);
      if (site >= 0) recordAt[site] = 1;
    }
    const usedSites = new Int32Array(faults.length);
    let count = 0;
    for (let site = 0; site < recordAt.length; site++)
      if (recordAt[site] === 1) usedSites[(recordAt[site] = count++)] = site;
    this.count = count;
    this.recordOf = new Int32Array(faults.length);
    for (let place = 0; place < faults.length; place++)
      this.recordOf[place] = sites[faults[place]] < 0 ? -1 : recordAt[sites[faults[place]]];
    this.hasHarmless = this.recordOf.includes(-1);

    const limit = Math.min(detectionLimit, 2 ** 31 - 1);
    this.address = kernel.call.allocateFaults(count, limit, dictionary, model === 'transition') >>> 0;
    const view = this.view();
    for (let record = 0; record < count; record++) view.setUint32(record * RECORD + SITE, usedSites[record], true);
    if (!dictionary) return;
    const { start, items } = groupByKey(this.recordOf, count);
    kernel.onDetection = (record, vector, point) => {
      for (let index = start[record]; index < start[record + 1]; index++)
        this.dictionary.push(items[index], vector, point);
    };
  }

  /** Between two vectors. Gives the number that are not dropped. */
  sweep(): number {
    return this.kernel.call.sweepFaults(-1);
  }

  report({ firstVector, detections, marks }: Verdicts): void {
    const { recordOf } = this;
    const view = this.view();
    for (let place = 0; place < recordOf.length; place++) {
      if (recordOf[place] < 0) continue;
      const offset = recordOf[place] * RECORD;
      firstVector[place] = view.getFloat64(offset + FIRST_VECTOR, true);
      detections[place] = view.getInt32(offset + DETECTIONS, true);
      marks[place] = view.getUint8(offset + IS_POSSIBLE) * POSSIBLE;
    }
  }

  save(): SavedFaults {
    const { bytes, call } = this.kernel;
    const view = this.view();
    let entryCount = 0;
    for (let offset = 0; offset < view.byteLength; offset += RECORD) {
      const stateCount = view.getUint32(offset + STATE_COUNT, true);
      if (stateCount > 0) entryCount = Math.max(entryCount, view.getUint32(offset + STATE_START, true) + stateCount);
    }
    const entries = call.entriesAddress() >>> 0;
    return {
      records: bytes.slice(this.address, this.address + view.byteLength),
      entries: bytes.slice(entries, entries + 4 * entryCount),
    };
  }

  restore({ records, entries }: SavedFaults, dictionary: readonly number[]): void {
    const { kernel } = this;
    kernel.bytes.set(records, this.address);
    for (const number of dictionary) this.dictionary.push(number);
    if (entries.length === 0) return;
    kernel.call.reserveEntries(entries.length / 4);
    kernel.bytes.set(entries, kernel.call.entriesAddress() >>> 0);
  }

  private view(): DataView {
    return new DataView(this.kernel.bytes.buffer, this.address, this.count * RECORD);
  }
}
