/** Where the clocks, sets and resets of flip-flops come from. */
import { inputsOf, isStorage, logicOf, type Circuit } from '../../../netlist/circuit.js';
import { truthTableOf } from '../../../netlist/evaluate.js';
import { ONE, sensed, X, ZERO } from '../../../netlist/values.js';
import { FREE, nativeShape, tableShape, TIED, type FlipFlopShape } from './flip-flop-shape.js';
import { Obstacle } from './obstacle.js';

/** 0 for a gate that passes its one input on, 1 for one that inverts it, else -1. */
export function inversionOf(circuit: Circuit, gate: number): number {
  const behaviour = circuit.behaviours[circuit.behaviour[gate]];
  if (behaviour.inputCount !== 1 || isStorage(behaviour.logic)) return -1;
  const table = truthTableOf(behaviour);
  return table[ZERO] + table[ONE] === 1 && table[ZERO] < X && table[X] === X ? table[ZERO] : -1;
}

export class Controls {
  /** By flip-flop. */
  readonly shapes: FlipFlopShape[];
  /** 1 for each line that leads to a set or reset through gates alone. */
  readonly cone: Uint8Array;
  readonly controlledByState: boolean;
  readonly needsKnownControls: boolean;
  /** Each line's `originOf` plus one, once it has been asked for. */
  private readonly origins: Int32Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly slotPins: Int32Array,
    private readonly driverPins: Int32Array,
  ) {
    const { flipFlops, inputStart, inputLines } = circuit;
    this.origins = new Int32Array(circuit.gateCount);
    this.cone = new Uint8Array(circuit.gateCount);
    const natives = new Map<number, FlipFlopShape>();
    let hasTables = false;
    this.shapes = Array.from(flipFlops, (gate) => {
      const index = circuit.behaviour[gate];
      const { logic } = circuit.behaviours[index];
      if (logic.kind === 'flip-flop') return natives.get(index) ?? natives.set(index, nativeShape(logic)).get(index)!;
      hasTables = true;
      const freedoms = Array.from(inputsOf(circuit, gate), (_, pin) => this.freedomOf(inputStart[gate] + pin));
      return tableShape(circuit.behaviours[index], freedoms);
    });
    this.needsKnownControls = hasTables;

    // The flip-flops that drive a control, and those that are driven by one.
    const [leaders, followers] = [new Set<number>(), new Set<number>()];
    this.shapes.forEach(({ clear, preset }, index) => {
      if (clear === undefined && preset === undefined) return;
      const gate = flipFlops[index];
      const lines = [clear, preset].flatMap((control) => (control ? [inputLines[inputStart[gate] + control.pin]] : []));
      const moving = lines.map((line) => this.originOf(line)).filter((line) => !this.isConstant(line));
      for (const origin of moving.filter((line) => isStorage(logicOf(circuit, line)))) {
        if (moving.length > 1) throw new Obstacle('a flip-flop has a set and a reset that can race');
        leaders.add(origin);
        followers.add(gate);
      }
      for (const line of lines) this.markCone(line);
    });
    if ([...leaders].some((gate) => followers.has(gate)))
      throw new Obstacle('an asynchronous set or reset ripples through several flip-flops');
    this.controlledByState = leaders.size > 0;
  }

  /** The line that this one repeats, through buffers and inverters. */
  originOf(line: number): number {
    const { circuit, origins } = this;
    const chain: number[] = [];
    while (origins[line] === 0 && inversionOf(circuit, line) >= 0) {
      if (chain.push(line) > circuit.gateCount) throw new Obstacle('the circuit has feedback through gates');
      line = circuit.inputLines[circuit.inputStart[line]];
    }
    const origin = origins[line] === 0 ? line : origins[line] - 1;
    for (const link of chain) origins[link] = origin + 1;
    return origin;
  }

  isConstant(line: number): boolean {
    const { logic, inputCount } = this.circuit.behaviours[this.circuit.behaviour[line]];
    return inputCount === 0 && logic.kind !== 'input';
  }

  private freedomOf(slot: number): number {
    const { circuit } = this;
    const line = circuit.inputLines[slot];
    if (!this.isConstant(this.originOf(line))) return FREE;
    const logic = logicOf(circuit, line);
    return logic.kind === 'constant' && this.slotPins[slot] < 0 && this.driverPins[line] < 0
      ? sensed(logic.value)
      : TIED;
  }

  private markCone(control: number): void {
    const { circuit, cone } = this;
    const waiting = [control];
    while (waiting.length > 0) {
      const line = waiting.pop()!;
      if (cone[line] === 1) continue;
      cone[line] = 1;
      if (isStorage(logicOf(circuit, line))) continue;
      const inputs = inputsOf(circuit, line);
      if (inputs.length > 1 && inputs.some((input) => isStorage(logicOf(circuit, this.originOf(input)))))
        throw new Obstacle('an asynchronous set or reset is decoded from flip-flops, so it can glitch');
      for (const input of inputs) waiting.push(input);
    }
  }
}
