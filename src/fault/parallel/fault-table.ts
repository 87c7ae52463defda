/** The kernel's records of a task's faults: one for each distinct site, neighbours together. See `assembly/faults.ts`. */
import { POSSIBLE, type FaultSetup, type Verdicts } from '../engine.js';
import { remembered } from '../../netlist/circuit.js';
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
const IS_DORMANT = 36;

export interface SavedFaults {
  readonly records: Uint8Array;
  readonly entries: Uint8Array;
}

/** The nodes in their own order, but with each sink, and its flip-flop's state, beside the gate that drives it. */
const neighbourOrderOf = remembered(({ nodeCount, operands, firstState, firstSink, firstNextState }: Network) => {
  const beside = new Int32Array(nodeCount);
  for (let node = 0; node < firstSink; node++) beside[node] = node;
  for (let node = firstSink; node < nodeCount; node++) {
    beside[node] = beside[operands[3 * node] >> 1];
    if (node >= firstNextState) beside[node - firstNextState + firstState] = beside[node];
  }
  return groupByKey(beside, nodeCount).items;
});

export class FaultTable {
  readonly dictionary: number[] = [];
  /** By place in the task: its record, or -1 for a fault that can never show. */
  private readonly recordOf: Int32Array;
  /** Some fault is not simulated, because it can never show. */
  private hasIdle: boolean;
  readonly count: number;
  private readonly address: number;

  constructor(
    private readonly kernel: Kernel,
    network: Network,
    faults: Int32Array,
    { detectionLimit, dictionary, model }: FaultSetup,
  ) {
    const { sites, nodeCount } = network;
    const recordAt = new Int32Array(8 * nodeCount);
    for (let place = 0; place < faults.length; place++) {
      const site = sites[faults[place]];
      if (site === UNPLACED)
        throw new Error(`the parallel engine was given fault ${faults[place]}, to which it objects`);
      if (site >= 0) recordAt[site] = 1;
    }
    const usedSites = new Int32Array(faults.length);
    let count = 0;
    for (const node of neighbourOrderOf(network)) {
      for (let site = 8 * node; site < 8 * node + 8; site++)
        if (recordAt[site] === 1) usedSites[(recordAt[site] = count++)] = site;
    }
    this.count = count;
    this.recordOf = new Int32Array(faults.length);
    for (let place = 0; place < faults.length; place++)
      this.recordOf[place] = sites[faults[place]] < 0 ? -1 : recordAt[sites[faults[place]]];
    this.hasIdle = this.recordOf.includes(-1);

    const limit = Math.min(detectionLimit, 2 ** 31 - 1);
    this.address = kernel.call.allocateFaults(count, limit, dictionary, model === 'transition') >>> 0;
    const view = this.view();
    for (let record = 0; record < count; record++) view.setUint32(record * RECORD + SITE, usedSites[record], true);
    kernel.call.listFaults(false);
    if (!dictionary) return;
    const { start, items } = groupByKey(this.recordOf, count);
    kernel.onDetection = (record, vector, point) => {
      for (let index = start[record]; index < start[record + 1]; index++)
        this.dictionary.push(items[index], vector, point);
    };
  }

  /** Between two vectors. A fault that can never show keeps a run going, which must say whether it is excited. */
  hasUndropped(): boolean {
    return this.kernel.call.sweepFaults(-1) > 0 || this.hasIdle;
  }

  /** Makes all faults dormant, and lists them to be woken; or wakes them all. */
  setDormant(dormant: boolean): void {
    const view = this.view();
    for (let offset = 0; offset < view.byteLength; offset += RECORD) view.setUint8(offset + IS_DORMANT, +dormant);
    this.kernel.call.listFaults(dormant);
  }

  /** From now on, simulates only those that are awake. */
  leaveOutDormant(): void {
    const view = this.view();
    for (let offset = 0; offset < view.byteLength; offset += RECORD)
      this.hasIdle ||= view.getUint8(offset + IS_DORMANT) === 1;
    this.kernel.call.listFaults(false);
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
    this.leaveOutDormant();
    for (const number of dictionary) this.dictionary.push(number);
    if (entries.length === 0) return;
    kernel.call.reserveEntries(entries.length / 4);
    kernel.bytes.set(entries, kernel.call.entriesAddress() >>> 0);
  }

  private view(): DataView {
    return new DataView(this.kernel.bytes.buffer, this.address, this.count * RECORD);
  }
}
