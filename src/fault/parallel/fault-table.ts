/** The kernel's records of a task's faults: one for each distinct site, neighbours together. */
import { groupByKey } from '../../netlist/int-list.js';
import { Dictionary } from '../dictionary.js';
import type { FaultSetup, Verdicts } from '../engine.js';
import type { Kernel, Lease } from './kernel.js';
import { HARMLESS, UNPLACED } from './layout.js';

export interface SavedFaults {
  readonly records: Uint8Array;
  readonly entries: Uint8Array;
}

export class FaultTable {
  readonly dictionary = new Dictionary();
  readonly count: number;
  private readonly kernel: Kernel;
  private readonly placeCount: number;
  /** Some fault is not simulated, because it can never show. */
  private hasIdle: boolean;
  /** In the kernel: the three columns of the verdicts. */
  private readonly columns: [number, number, number];

  constructor({ kernel, sites }: Lease, faults: Int32Array, { detectionLimit, dictionary, model }: FaultSetup) {
    this.kernel = kernel;
    this.placeCount = faults.length;
    const address = kernel.copyIn(faults);
    const limit = Math.min(detectionLimit, 2 ** 31 - 1);
    this.count = kernel.call.openTask(address, faults.length, sites, limit, dictionary, model === 'transition');
    this.columns = [
      kernel.allocate(8 * faults.length),
      kernel.allocate(4 * faults.length),
      kernel.allocate(faults.length),
    ];
    kernel.call.listFaults(false);
    const records = new Int32Array(kernel.bytes.buffer, address, faults.length);
    if (records.includes(UNPLACED)) throw new Error('the parallel engine was given a fault to which it objects');
    this.hasIdle = records.includes(HARMLESS);
    if (!dictionary) return;
    const { start, items } = groupByKey(records, this.count);
    kernel.onDetection = (record, vector, point) => {
      for (let index = start[record]; index < start[record + 1]; index++)
        this.dictionary.add(items[index], vector, point);
    };
  }

  /** Between two vectors. A fault that can never show keeps a run going, which must say whether it is excited. */
  hasUndropped(): boolean {
    return this.kernel.call.sweepFaults(-1) > 0 || this.hasIdle;
  }

  /** From now on, simulates only those that are not dormant. */
  leaveOutDormant(): void {
    if (this.kernel.call.listFaults(false) < this.count) this.hasIdle = true;
  }

  report({ firstVector, detections, marks }: Verdicts): void {
    const { kernel, columns } = this;
    kernel.call.reportTask(...columns);
    [firstVector, detections, marks].forEach(({ buffer, byteLength }, column) =>
      new Uint8Array(buffer).set(kernel.view(columns[column], byteLength)),
    );
  }

  save(): SavedFaults {
    const { kernel } = this;
    return {
      records: kernel.view(kernel.call.tableAddress(), kernel.call.tableBytes()).slice(),
      entries: kernel.view(kernel.call.entriesAddress(), 4 * kernel.call.entryCount()).slice(),
    };
  }

  /** See `EngineSnapshot`. */
  positions(): Float64Array {
    const { kernel, placeCount } = this;
    const address = kernel.allocate(8 * placeCount);
    kernel.call.reportPositions(address);
    const positions = new Float64Array(kernel.bytes.buffer, address, placeCount).slice();
    kernel.call.release(address);
    return positions;
  }

  /** The records may be those of a larger task. */
  restore({ records, entries }: SavedFaults, dictionary: ArrayLike<number>): void {
    const { kernel } = this;
    const address = kernel.copyIn(records);
    kernel.call.restoreFaults(address);
    kernel.call.release(address);
    kernel.call.reserveEntries(entries.length / 4);
    kernel.view(kernel.call.entriesAddress(), entries.length).set(entries);
    this.leaveOutDormant();
    this.dictionary.addAll(dictionary, (place) => place);
  }
}
