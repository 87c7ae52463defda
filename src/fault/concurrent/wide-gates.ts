/**
 * Evaluates gates with too many inputs for a table. Each machine that differs has a chain of patches to the good
 * circuit's inputs, which starts in `delta`. A patch is three cells: NEXT, where the next one is, or 0; PIN; and
 * CHANGE, how the value differs there, or OWN_FAULT.
 */
import { filtered } from '../../logic/filters.js';
import { mostInputsOf, inputsOf } from '../../netlist/circuit.js';
import type { Value } from '../../netlist/values.js';
import { OUTPUT, TOUCHED, type Differences } from './differences.js';

const NEXT = 0;
const PIN = 1;
const CHANGE = 2;
const CELLS = 3;
const OWN_FAULT = -1;
const UNKNOWN = -1;

export class WideGates {
  private patches = new Int32Array(1024);
  private used = 0;
  private readonly values: Uint8Array;
  /** Where pins are interchangeable, the result when one alone differs, by its good value and its own. */
  private readonly singles = new Int8Array(16);

  constructor(private readonly lines: Differences) {
    this.values = new Uint8Array(mostInputsOf(lines.circuit));
  }

  /** Like `scatterInputs`, but of results: it gives the good one, and `delta` has how each machine's differs. */
  scatterResults(gate: number): Value {
    const { lines, values, singles } = this;
    const { circuit, delta, touched, good } = lines;
    const inputs = inputsOf(circuit, gate);
    this.chainPatches(gate, inputs);
    const { patches } = this;
    const { logic } = circuit.behaviours[circuit.behaviour[gate]];
    const firstAlike = logic.kind === 'resolve' ? logic.weak : logic.kind === 'primitive' ? 0 : inputs.length;
    const evaluate = lines.plan.evaluators[circuit.behaviour[gate]]!;
    for (let pin = 0; pin < inputs.length; pin++) values[pin] = good[inputs[pin]];
    const goodResult = evaluate(values);
    singles.fill(UNKNOWN);
    for (let place = 0; place < lines.touchedCount; place++) {
      const machine = touched[place];
      const first = delta[machine];
      for (let at = first; at !== 0; at = patches[at + NEXT]) {
        const pin = patches[at + PIN];
        if (patches[at + CHANGE] !== OWN_FAULT) values[pin] ^= patches[at + CHANGE];
        else values[pin] = filtered(lines.filters[machine], (lines.reaching[machine] = values[pin]));
      }
      const pin = patches[first + PIN];
      const single = patches[first + NEXT] === 0 && pin >= firstAlike;
      const key = good[inputs[pin]] * 4 + values[pin];
      if (single && singles[key] === UNKNOWN) singles[key] = evaluate(values);
      delta[machine] = TOUCHED | ((single ? singles[key] : evaluate(values)) ^ goodResult);
      for (let at = first; at !== 0; at = patches[at + NEXT])
        values[patches[at + PIN]] = good[inputs[patches[at + PIN]]];
    }
    return goodResult;
  }

  /** A chain grows at its head, so the gate's own faults, which act on what reaches the pin, go in first. */
  private chainPatches(gate: number, inputs: Int32Array): void {
    const { lists, faults } = this.lines;
    this.lines.touchedCount = 0;
    this.used = CELLS;
    for (let index = faults.start[gate], end = index + faults.length[gate]; index < end; index += 2) {
      if (faults.data[index + 1] !== OUTPUT) this.patch(faults.data[index], faults.data[index + 1], OWN_FAULT);
    }
    for (let pin = 0; pin < inputs.length; pin++) {
      for (let index = lists.start[inputs[pin]], end = index + lists.length[inputs[pin]]; index < end; index++)
        this.patch(lists.data[index] >> 2, pin, lists.data[index] & 3);
    }
  }

  private patch(machine: number, pin: number, change: number): void {
    const { lines, used } = this;
    if (used + CELLS > this.patches.length) {
      const larger = new Int32Array(2 * this.patches.length);
      larger.set(this.patches);
      this.patches = larger;
    }
    if (lines.delta[machine] === 0) lines.touched[lines.touchedCount++] = machine;
    this.patches[used + NEXT] = lines.delta[machine];
    this.patches[used + PIN] = pin;
    this.patches[used + CHANGE] = change;
    lines.delta[machine] = used;
    this.used += CELLS;
  }
}
