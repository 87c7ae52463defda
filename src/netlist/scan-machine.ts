/**
 * What is certain about a circuit during one clock pulse, whatever its flip-flops hold. Each line has two values:
 * at rest and in the pulse. X is "not certain". A latch that is shut in the pulse keeps what it had at rest.
 */
import { fanoutOf, isStorage, slotGatesOf, type Circuit } from './circuit.js';
import { clockLineOf } from './clocks.js';
import { evaluatorOf } from './evaluate.js';
import { pinSlotsOf, type PinWiring } from './netlist.js';
import { storageRuleOf } from './storage.js';
import { either, X, type Value } from './values.js';

export const AT_REST = 0;
export const IN_PULSE = 1;
const PHASES = [AT_REST, IN_PULSE];

/** One step of a chain: from a flip-flop or an input, through gates in order, to a flip-flop or an output. */
export interface Link {
  readonly source: number;
  readonly gates: readonly number[];
  readonly target: number;
}

export class ScanMachine {
  readonly values: readonly [Uint8Array, Uint8Array];
  /** 1 for the inputs and flip-flops, whose values are given rather than worked out. */
  readonly given: Uint8Array;
  /** The gates with an input that `change` altered, or that hold the fault. */
  readonly touched = new Set<number>();
  private readonly stuckSlots = new Set<number>();
  private stuckGate = -1;
  private stuckValue: Value = X;
  private readonly saved = new Map<number, readonly [Value, Value]>();
  private readonly scratch: Uint8Array;

  /** The input values go by their place in `circuit.inputs`, and the states by theirs in `circuit.flipFlops`. */
  constructor(
    readonly circuit: Circuit,
    atRest: ArrayLike<Value>,
    inPulse: ArrayLike<Value>,
    states: ArrayLike<Value> = [],
  ) {
    const { gateCount, inputs, flipFlops, behaviours } = circuit;
    this.values = [new Uint8Array(gateCount).fill(X), new Uint8Array(gateCount).fill(X)];
    this.given = new Uint8Array(gateCount);
    this.scratch = new Uint8Array(behaviours.reduce((most, { inputCount }) => Math.max(most, inputCount), 0));
    const give = (gate: number, first: Value, second: Value): void => {
      this.given[gate] = 1;
      this.values[AT_REST][gate] = first;
      this.values[IN_PULSE][gate] = second;
    };
    inputs.forEach((gate, input) => give(gate, atRest[input], inPulse[input]));
    // What a flip-flop holds after the pulse's first edge is not worked out.
    flipFlops.forEach((gate, index) => give(gate, states[index] ?? X, X));
    this.spread([...this.given.keys()], (old, value) => (old === X ? value : old), false);
  }

  /** Sticks a pin at a value, and makes some flip-flops unknown, until `restore`. A fault is `2 * pin + value`. */
  change(pins: PinWiring, fault: number, forgotten: readonly number[] = []): void {
    const pin = fault >> 1;
    const sites = [...forgotten];
    if ((this.stuckGate = pins.driver[pin]) >= 0) sites.push(this.stuckGate);
    for (const slot of pinSlotsOf(pins, pin)) {
      this.stuckSlots.add(slot);
      sites.push(slotGatesOf(this.circuit)[slot]);
    }
    for (const gate of forgotten) this.store(gate, X, X);
    // Forgetting first and learning afterwards always ends, and leaves no stale value going round a loop.
    this.stuckValue = X;
    this.spread([...sites, ...forgotten.flatMap((gate) => this.readersOf(gate))], either, true);
    this.stuckValue = fault & 1;
    this.spread([...this.touched], (old, value) => (old === X ? value : old), true);
  }

  restore(): void {
    for (const [gate, pair] of this.saved) for (const phase of PHASES) this.values[phase][gate] = pair[phase];
    this.saved.clear();
    this.touched.clear();
    this.stuckSlots.clear();
    this.stuckGate = -1;
  }

  /** What the link's target gets from one pulse, when its source is `value` and it held `state`. */
  across({ source, gates, target }: Link, value: Value, state: Value = X): Value {
    const lines = [source, ...gates];
    const before = PHASES.map((phase) => lines.map((line) => this.values[phase][line]));
    for (const phase of PHASES) {
      this.values[phase][source] = source === this.stuckGate ? this.stuckValue : value;
      for (const gate of gates) this.values[phase][gate] = this.evaluate(gate, phase);
    }
    const result = this.given[target] ? this.pulse(target, state) : this.evaluate(target, AT_REST);
    for (const phase of PHASES) lines.forEach((line, index) => (this.values[phase][line] = before[phase][index]));
    return result;
  }

  /** The state of a flip-flop after the pulse, or, if not `whole`, after its first edge. */
  pulse(gate: number, state: Value, whole = true): Value {
    const rule = storageRuleOf(this.circuit.behaviours[this.circuit.behaviour[gate]]);
    const [atRest, inPulse] = PHASES.map((phase) => this.word(gate, phase));
    // An unknown clock may have moved, though its two values are the same.
    if (((atRest | inPulse) >> (2 * rule.clockPin)) & X) return X;
    state = rule.next(rule.refresh(state, atRest, false), atRest, inPulse, false);
    return whole ? rule.next(state, inPulse, atRest, false) : state;
  }

  holds(gate: number): boolean {
    return this.pulse(gate, 0) === 0 && this.pulse(gate, 1) === 1;
  }

  isClocked(gate: number): boolean {
    const line = clockLineOf(this.circuit, gate);
    return this.values[AT_REST][line] + this.values[IN_PULSE][line] === 1;
  }

  /** Since the last `restore`. */
  clockHasChanged(gate: number): boolean {
    const line = clockLineOf(this.circuit, gate);
    return this.saved.get(line)?.some((value, phase) => value !== this.values[phase][line]) ?? false;
  }

  /** No set or reset can act. */
  isSteady(gate: number): boolean {
    const rule = storageRuleOf(this.circuit.behaviours[this.circuit.behaviour[gate]]);
    return PHASES.every((phase) =>
      [0, 1].every((state) => rule.refresh(state, this.word(gate, phase), false) === state),
    );
  }

  private slotValue(slot: number, phase: number): Value {
    const stuck = this.stuckSlots.size > 0 && this.stuckSlots.has(slot);
    return stuck ? this.stuckValue : this.values[phase][this.circuit.inputLines[slot]];
  }

  private word(gate: number, phase: number): number {
    const { inputStart } = this.circuit;
    let word = 0;
    for (let slot = inputStart[gate + 1] - 1; slot >= inputStart[gate]; slot--) {
      word = (word << 2) | this.slotValue(slot, phase);
    }
    return word;
  }

  private evaluate(gate: number, phase: number): Value {
    if (gate === this.stuckGate) return this.stuckValue;
    if (this.given[gate]) return this.values[phase][gate];
    const { behaviours, inputStart } = this.circuit;
    const behaviour = behaviours[this.circuit.behaviour[gate]];
    if (isStorage(behaviour.logic)) {
      const state = phase === AT_REST ? X : this.values[AT_REST][gate];
      return storageRuleOf(behaviour).refresh(state, this.word(gate, phase), false);
    }
    for (let pin = 0; pin < behaviour.inputCount; pin++)
      this.scratch[pin] = this.slotValue(inputStart[gate] + pin, phase);
    return evaluatorOf(behaviour)(this.scratch);
  }

  private readersOf(line: number): number[] {
    const { start, targets } = fanoutOf(this.circuit);
    return [...targets.subarray(start[line], start[line + 1])];
  }

  private store(gate: number, atRest: Value, inPulse: Value): void {
    if (!this.saved.has(gate)) this.saved.set(gate, [this.values[AT_REST][gate], this.values[IN_PULSE][gate]]);
    this.values[AT_REST][gate] = atRest;
    this.values[IN_PULSE][gate] = inPulse;
  }

  /** `merge` moves values one way only, so each changes at most once. */
  private spread(stack: number[], merge: (old: Value, value: Value) => Value, undoable: boolean): void {
    const { start, targets } = fanoutOf(this.circuit);
    const [atRest, inPulse] = this.values;
    while (stack.length > 0) {
      const gate = stack.pop()!;
      const first = atRest[gate];
      const second = inPulse[gate];
      if (undoable) {
        this.touched.add(gate);
        this.store(gate, first, second);
      }
      atRest[gate] = merge(first, this.evaluate(gate, AT_REST));
      inPulse[gate] = merge(second, this.evaluate(gate, IN_PULSE));
      if (atRest[gate] === first && inPulse[gate] === second) continue;
      for (let place = start[gate]; place < start[gate + 1]; place++) stack.push(targets[place]);
    }
  }
}
