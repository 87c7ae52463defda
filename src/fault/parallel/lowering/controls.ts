/** Where the clocks, sets and resets of flip-flops come from. */
import { inputsOf, isStorage, logicOf, type Circuit, type GateLogic } from '../../../netlist/circuit.js';
import { truthTableOf } from '../../../netlist/evaluate.js';
import { ONE, sensed, X, ZERO } from '../../../netlist/values.js';
import { FREE, nativeShape, tableShape, TIED, type Control, type FlipFlopShape } from './flip-flop-shape.js';
import { Obstacle } from './obstacle.js';

/** 0 for a gate that passes its one input on, 1 for one that inverts it, else -1. */
export function inversionOf(circuit: Circuit, gate: number): number {
  const behaviour = circuit.behaviours[circuit.behaviour[gate]];
  if (behaviour.inputCount !== 1 || isStorage(behaviour.logic)) return -1;
  const table = truthTableOf(behaviour);
  return table[ZERO] + table[ONE] === 1 && table[ZERO] < X && table[X] === X ? table[ZERO] : -1;
}

/** Whether a gate can give X or Z from 0s and 1s. */
function makesUnknown(logic: GateLogic): boolean {
  if (logic.kind === 'constant') return logic.value >= X;
  return logic.kind === 'table' || (logic.kind === 'primitive' && /if|mos/.test(logic.name));
}

export class Controls {
  /** By flip-flop. */
  readonly shapes: FlipFlopShape[];
  /** 1 for each line that leads to a set or reset through gates alone. */
  readonly cone: Uint8Array;
  controlledByState = false;
  hasUnknowns = false;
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

    const flipFlopOf = new Map<number, number>();
    this.shapes.forEach(({ clock, clear, preset }, flipFlop) => {
      const lineAt = ({ pin }: Control): number => inputLines[inputStart[flipFlops[flipFlop]] + pin];
      if (hasTables) this.hasUnknowns ||= makesUnknown(logicOf(circuit, this.originOf(lineAt(clock)) >> 1));
      if (clear !== undefined) this.markCone(lineAt(clear));
      if (preset !== undefined) this.markCone(lineAt(preset));
      if (clear !== undefined || preset !== undefined) flipFlopOf.set(flipFlops[flipFlop], flipFlop);
    });
    for (const flipFlop of flipFlopOf.values()) this.checkLeader(flipFlop, flipFlopOf);
  }

  /** Twice the line that this one repeats through buffers and inverters, plus 1 if it inverts it. */
  originOf(line: number): number {
    const { circuit, origins } = this;
    const chain: number[] = [];
    while (origins[line] === 0 && inversionOf(circuit, line) >= 0) {
      if (chain.push(line) > circuit.gateCount) throw new Obstacle('the circuit has feedback through gates');
      line = circuit.inputLines[circuit.inputStart[line]];
    }
    let origin = origins[line] === 0 ? 2 * line : origins[line] - 1;
    for (const link of chain.reverse()) origins[link] = (origin ^= inversionOf(circuit, link)) + 1;
    return origin;
  }

  /** Each set or reset of a flip-flop: the line that it repeats, the level there at which it acts, and what it forces. */
  private asynchronousPins(flipFlop: number): { line: number; level: number; forces: number }[] {
    const { flipFlops, inputStart, inputLines } = this.circuit;
    const { clear, preset } = this.shapes[flipFlop];
    return [clear, preset].flatMap((control, forces) => {
      if (control === undefined) return [];
      const origin = this.originOf(inputLines[inputStart[flipFlops[flipFlop]] + control.pin]);
      return [{ line: origin >> 1, level: control.level ^ (origin & 1), forces }];
    });
  }

  /**
   * A flip-flop may set or reset others as a reset synchroniser does. It then acts a subcycle late, which frames do not
   * show; so nothing may race with it, and its own set or reset may only start what it does, never end it.
   */
  private checkLeader(flipFlop: number, flipFlopOf: ReadonlyMap<number, number>): void {
    const isStored = (line: number): boolean => isStorage(logicOf(this.circuit, line));
    const moving = this.asynchronousPins(flipFlop).filter(({ line }) => !this.isConstant(line));
    for (const { line, level } of moving.filter(({ line }) => isStored(line))) {
      this.controlledByState = true;
      const leader = flipFlopOf.get(line);
      const own = leader === undefined ? [] : this.asynchronousPins(leader);
      if (moving.length > 1 || own.some((pin) => isStored(pin.line) || pin.forces !== level))
        throw new Obstacle('a set or reset that comes from a flip-flop can race');
    }
  }

  isConstant(line: number): boolean {
    const { logic, inputCount } = this.circuit.behaviours[this.circuit.behaviour[line]];
    return inputCount === 0 && logic.kind !== 'input';
  }

  private freedomOf(slot: number): number {
    const { circuit } = this;
    const line = circuit.inputLines[slot];
    if (!this.isConstant(this.originOf(line) >> 1)) return FREE;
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
      this.hasUnknowns ||= makesUnknown(logicOf(circuit, line));
      const inputs = inputsOf(circuit, line);
      if (
        inversionOf(circuit, line) < 0 &&
        inputs.some((input) => isStorage(logicOf(circuit, this.originOf(input) >> 1)))
      )
        throw new Obstacle('an asynchronous set or reset is decoded from flip-flops, so it can glitch');
      for (const input of inputs) waiting.push(input);
    }
  }
}
