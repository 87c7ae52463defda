/** Proves faults untestable from the structure alone: constants, and the ways that lead to an observed point. */
import { mostInputsOf, fanoutOf, isStorage, slotGatesOf, type Circuit, type Fanout } from '../netlist/circuit.js';
import { evaluatorOf, TABLE_INPUTS, truthTableOf } from '../netlist/evaluate.js';
import { X, type Value } from '../netlist/values.js';
import type { FaultSetup } from './engine.js';

export type StructuralReason = 'tied' | 'unused' | 'blocked';

/** A fault that upsets more constants than this is not followed further, and so not called untestable. */
const FOLLOWED_LINES = 2000;

export class Structure {
  /** X for a line that can change. */
  private readonly constants: Uint8Array;
  private readonly observed: Uint8Array;
  /** The lines with a way to an observed point: any way, and one that no constant blocks. */
  private readonly connected: Uint8Array;
  private readonly visible: Uint8Array;
  private readonly circuit: Circuit;
  private readonly fanout: Fanout;
  private readonly slotGates: Int32Array;
  private readonly hasConstants: boolean;
  private readonly gathered: Uint8Array;
  private readonly passingPins = new Map<number, number>();

  constructor(private readonly setup: FaultSetup) {
    const { circuit, stimulus } = setup;
    this.circuit = circuit;
    this.fanout = fanoutOf(circuit);
    this.slotGates = slotGatesOf(circuit);
    this.gathered = new Uint8Array(mostInputsOf(circuit));
    this.constants = new Uint8Array(circuit.gateCount).fill(X);
    const fixed: number[] = [];
    const fix = (line: number, value: Value): void => {
      if (value === X || this.constants[line] !== X) return;
      this.constants[line] = value;
      fixed.push(line);
    };
    for (const [input, value] of stimulus.held) fix(circuit.inputs[input], value);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      if (circuit.inputStart[gate] === circuit.inputStart[gate + 1]) fix(gate, this.constantOf(gate));
    }
    for (const line of fixed) for (const gate of this.readersOf(line)) fix(gate, this.constantOf(gate));

    this.observed = new Uint8Array(circuit.gateCount);
    for (const line of setup.observed) this.observed[line] = 1;
    this.connected = this.reachBack(() => true);
    this.hasConstants = fixed.length > 0;
    this.visible = this.hasConstants ? this.reachBack((gate, pin) => this.isOpen(gate, pin)) : this.connected;
  }

  reasonFor(fault: number): StructuralReason | undefined {
    const { pins, model } = this.setup;
    const pin = fault >> 1;
    const constant = this.constants[pins.line[pin]];
    if (constant < X && (model === 'transition' || constant === (fault & 1))) return 'tied';
    const driver = pins.driver[pin];
    if (driver >= 0 && this.visible[driver] === 1) return undefined;
    const [first, end] = [pins.slotStart[pin], pins.slotStart[pin + 1]];
    let connected = driver >= 0 && this.connected[driver] === 1;
    for (let index = first; index < end; index++) {
      const gate = this.slotGates[pins.slots[index]];
      connected ||= this.leadsOn(gate, this.connected);
      const place = pins.slots[index] - this.circuit.inputStart[gate];
      if (constant === X && this.leadsOn(gate, this.visible) && this.isOpen(gate, place)) return undefined;
    }
    if (!connected) return 'unused';
    return constant !== X && this.escapes(driver, [...pins.slots.subarray(first, end)]) ? undefined : 'blocked';
  }

  private readersOf(line: number): Int32Array {
    return this.fanout.targets.subarray(this.fanout.start[line], this.fanout.start[line + 1]);
  }

  /** Under scan a flip-flop's state is observed, though not its output. */
  private isScanned(gate: number): boolean {
    return this.setup.stimulus.scan && isStorage(this.circuit.behaviours[this.circuit.behaviour[gate]].logic);
  }

  private leadsOn(gate: number, lines: Uint8Array): boolean {
    return lines[gate] === 1 || this.isScanned(gate);
  }

  private reachBack(passes: (gate: number, pin: number) => boolean): Uint8Array {
    const { inputStart, inputLines, gateCount, flipFlops } = this.circuit;
    const reached = this.observed.slice();
    const stack = new Int32Array(gateCount + flipFlops.length + this.setup.observed.length);
    let size = 0;
    for (const gate of this.setup.observed) stack[size++] = gate;
    if (this.setup.stimulus.scan) for (const gate of flipFlops) stack[size++] = gate;
    while (size > 0) {
      const gate = stack[--size];
      for (let slot = inputStart[gate]; slot < inputStart[gate + 1]; slot++) {
        const line = inputLines[slot];
        if (reached[line] === 1 || !passes(gate, slot - inputStart[gate])) continue;
        reached[line] = 1;
        stack[size++] = line;
      }
    }
    return reached;
  }

  private constantOf(gate: number, freed: readonly number[] = []): Value {
    const behaviour = this.circuit.behaviours[this.circuit.behaviour[gate]];
    if (behaviour.logic.kind === 'input' || isStorage(behaviour.logic)) return X;
    const inputs = this.gather(gate, freed);
    // A table may give a known value for X and another for 0 or 1, so there every case is tried.
    if (
      behaviour.logic.kind === 'table' &&
      inputs.includes(X) &&
      (inputs.length > TABLE_INPUTS || this.pinsThatPass(gate, inputs) !== 0)
    )
      return X;
    return evaluatorOf(behaviour)(inputs);
  }

  /** The constants on a gate's inputs, with X in the `freed` slots. */
  private gather(gate: number, freed: readonly number[]): Uint8Array {
    const { inputStart, inputLines } = this.circuit;
    const inputs = this.gathered.subarray(0, inputStart[gate + 1] - inputStart[gate]);
    for (let pin = 0, slot = inputStart[gate]; pin < inputs.length; pin++, slot++) {
      inputs[pin] = freed.includes(slot) ? X : this.constants[inputLines[slot]];
    }
    return inputs;
  }

  /** `passes` with no constant undone. It does not read every pin of a wide gate again for each. */
  private isOpen(gate: number, pin: number): boolean {
    if (!this.hasConstants) return true;
    const { behaviours, behaviour, inputStart, inputLines } = this.circuit;
    const { logic, inputCount } = behaviours[behaviour[gate]];
    if (inputCount <= TABLE_INPUTS || isStorage(logic)) return this.passes(gate, pin);
    return this.constants[gate] === X && this.constants[inputLines[inputStart[gate] + pin]] === X;
  }

  /** Whether a change on a pin can show at the gate's output, given the constants on its pins. */
  private passes(gate: number, pin: number, freed: readonly number[] = []): boolean {
    const { logic, inputCount } = this.circuit.behaviours[this.circuit.behaviour[gate]];
    const inputs = this.gather(gate, freed);
    if (isStorage(logic) || inputs.every((value) => value === X)) return true;
    if (inputs[pin] !== X) return false;
    // The other pins of a path gate decide when its output changes.
    if (inputCount > TABLE_INPUTS || logic.kind === 'paths') return this.constantOf(gate, freed) === X;
    return ((this.pinsThatPass(gate, inputs) >> pin) & 1) === 1;
  }

  /** A bit for each pin at X on which the output depends. */
  private pinsThatPass(gate: number, inputs: Uint8Array): number {
    const behaviour = this.circuit.behaviour[gate];
    const fixedWord = inputs.reduce((word, value, pin) => word | (value << (2 * pin)), 0);
    const key = behaviour * 4 ** TABLE_INPUTS + fixedWord;
    let pins = this.passingPins.get(key);
    if (pins !== undefined) return pins;
    const table = truthTableOf(this.circuit.behaviours[behaviour]);
    const fixedBits = inputs.reduce((bits, value, pin) => bits | (value === X ? 0 : 3 << (2 * pin)), 0);
    pins = 0;
    for (let word = 0; word < table.length; word++) {
      if (((word ^ fixedWord) & fixedBits) !== 0) continue;
      for (let pin = 0; pin < inputs.length; pin++) {
        if (inputs[pin] === X && table[word] !== table[word & ~(3 << (2 * pin))]) pins |= 1 << pin;
      }
    }
    this.passingPins.set(key, pins);
    return pins;
  }

  /** For a fault against a constant, which may itself undo the constants that block its way. */
  private escapes(driver: number, slots: readonly number[]): boolean {
    const { constants, fanout, circuit } = this;
    const reached = new Map<number, Value>();
    const pending = [...slots];
    const reach = (line: number): void => {
      reached.set(line, constants[line]);
      constants[line] = X;
      for (let index = fanout.start[line]; index < fanout.start[line + 1]; index++) pending.push(fanout.slots[index]);
    };
    if (driver >= 0) reach(driver);
    let escaped = driver >= 0 && this.observed[driver] === 1;
    for (let slot; !escaped && (slot = pending.pop()) !== undefined;) {
      const gate = this.slotGates[slot];
      // A freed constant may also open the gate to a difference that waits on another pin.
      const differs = (line: number, pin: number): boolean =>
        (reached.has(line) || slots.includes(circuit.inputStart[gate] + pin)) && this.passes(gate, pin, slots);
      if (
        reached.has(gate) ||
        !circuit.inputLines.subarray(circuit.inputStart[gate], circuit.inputStart[gate + 1]).some(differs)
      )
        continue;
      escaped = this.leadsOn(gate, this.visible) || reached.size > FOLLOWED_LINES;
      reach(gate);
    }
    for (const [line, value] of reached) constants[line] = value;
    return escaped;
  }
}
