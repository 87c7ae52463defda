/** The instants of a VCD at which the inputs change: as they are read from the file, or from a record of a short one. */
import { X } from '../../netlist/values.js';
import type { Changes } from './changes.js';

export interface Instants {
  /** The inputs from this instant on, and then the outputs as they were just before it. */
  readonly row: Uint8Array;
  /** In the file's own unit. */
  readonly time: number;
  /** False at the end, where the time and the outputs are those of the file's last instant. */
  next(): boolean;
}

/** Every instant, and the end, in a row. */
export interface InstantRecord {
  readonly rows: Uint8Array;
  readonly times: Float64Array;
}

/** A stimulus is played several times, so up to this much of it is kept, and the file is then read only once. */
const MOST_RECORDED_BYTES = 1 << 24;

export class FileInstants implements Instants {
  readonly row: Uint8Array;
  time = 0;
  private readonly outputs: Uint8Array;
  private hasBegun = false;
  private hasEnded = false;
  private rows: Uint8Array | undefined;
  private times: number[] = [];

  constructor(
    private readonly changes: Changes,
    private readonly inputCount: number,
    held: Iterable<readonly [number, number]>,
    records: boolean,
  ) {
    this.row = new Uint8Array(changes.values.length).fill(X);
    this.outputs = changes.values.subarray(inputCount);
    // Its pages cost nothing until they are written.
    this.rows = records ? new Uint8Array(MOST_RECORDED_BYTES) : undefined;
    for (const [input, value] of held) changes.values[input] = value;
  }

  /** After the end. Undefined if there was too much. */
  get record(): InstantRecord | undefined {
    const { rows, times, row } = this;
    return rows && { rows: rows.slice(0, times.length * row.length), times: Float64Array.from(times) };
  }

  next(): boolean {
    const { changes, row, inputCount } = this;
    if (this.hasEnded) return false;
    let differences = 0;
    while (differences === 0 && !changes.ended) {
      row.set(this.outputs, inputCount);
      changes.advance();
      // The held inputs change at the first instant, whatever the file does.
      for (let input = this.hasBegun ? changes.lowestPlace : 0; input < inputCount; input++) {
        differences |= row[input] ^ changes.values[input];
        row[input] = changes.values[input];
      }
      this.hasBegun = true;
    }
    this.time = changes.time;
    if ((this.times.length + 1) * (row.length + 8) > MOST_RECORDED_BYTES) this.rows = undefined;
    this.rows?.set(row, (this.times.push(this.time) - 1) * row.length);
    this.hasEnded = differences === 0;
    return !this.hasEnded;
  }
}

export class RecordedInstants implements Instants {
  readonly row: Uint8Array;
  time = 0;
  private index = -1;

  constructor(private readonly record: InstantRecord) {
    this.row = new Uint8Array(record.rows.length / record.times.length);
  }

  next(): boolean {
    const { row } = this;
    const { rows, times } = this.record;
    const index = (this.index = Math.min(this.index + 1, times.length - 1));
    row.set(rows.subarray(index * row.length, (index + 1) * row.length));
    this.time = times[index];
    return index < times.length - 1;
  }
}
