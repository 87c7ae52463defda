import { filtered } from '../../logic/filters.js';
import type { Value } from '../../netlist/values.js';
import { OUTPUT, TOUCHED, type Differences } from './differences.js';

/** Evaluates gates with too many inputs for a table: each machine that differs gets a row of input values. */
export class WideGates {
  /** Row 0 is the good circuit's; `delta` holds a machine's row while they are filled. */
  private rows = new Uint8Array(1024);
  private readonly values: Uint8Array;
  private width = 0;

  constructor(private readonly lines: Differences) {
    this.values = new Uint8Array(lines.circuit.behaviours.reduce((most, each) => Math.max(most, each.inputCount), 0));
  }

  /** Like `scatterInputs`, but of results: it gives the good one, and `delta` has how each machine's differs. */
  scatterResults(gate: number): Value {
    const { lines } = this;
    const { circuit, lists, faults, delta, touched } = lines;
    const first = circuit.inputStart[gate];
    const width = (this.width = circuit.inputStart[gate + 1] - first);
    lines.touchedCount = 0;
    this.reserve(1);
    for (let pin = 0; pin < width; pin++) this.rows[pin] = lines.good[circuit.inputLines[first + pin]];
    for (let pin = 0; pin < width; pin++) {
      const line = circuit.inputLines[first + pin];
      for (let index = lists.start[line], end = index + lists.length[line]; index < end; index++) {
        const cell = this.rowOf(lists.data[index] >> 2) + pin;
        this.rows[cell] ^= lists.data[index] & 3;
      }
    }
    for (let index = faults.start[gate], end = index + faults.length[gate]; index < end; index += 2) {
      const machine = faults.data[index];
      if (faults.data[index + 1] === OUTPUT) continue;
      const cell = this.rowOf(machine) + faults.data[index + 1];
      this.rows[cell] = filtered(lines.filters[machine], (lines.reaching[machine] = this.rows[cell]));
    }
    const good = this.evaluateRow(gate, 0);
    for (let place = 0; place < lines.touchedCount; place++)
      delta[touched[place]] = TOUCHED | (this.evaluateRow(gate, place + 1) ^ good);
    return good;
  }

  private evaluateRow(gate: number, row: number): Value {
    const { rows, values, width, lines } = this;
    for (let pin = 0; pin < width; pin++) values[pin] = rows[row * width + pin];
    return lines.plan.evaluators[lines.circuit.behaviour[gate]]!(values);
  }

  /** Where the machine's row starts; a new one is a copy of the good row. */
  private rowOf(machine: number): number {
    const { lines, width } = this;
    if (lines.delta[machine] === 0) {
      lines.touched[lines.touchedCount++] = machine;
      this.reserve(lines.touchedCount + 1);
      lines.delta[machine] = lines.touchedCount;
      for (let pin = 0; pin < width; pin++) this.rows[lines.touchedCount * width + pin] = this.rows[pin];
    }
    return lines.delta[machine] * width;
  }

  private reserve(rowCount: number): void {
    if (rowCount * this.width <= this.rows.length) return;
    const larger = new Uint8Array(2 * rowCount * this.width);
    larger.set(this.rows);
    this.rows = larger;
  }
}
