/**
 * One scan cycle of any circuit, phase by phase: the clocks low, then high, then low again. It is a guide to tests and
 * proves nothing. Latches and loops start at X, and a fault acts only on what has not changed since the first phase.
 */
import { FALSE, TRUE, UNKNOWN } from '../../fault/parallel/layout.js';
import { isStorage } from '../../netlist/circuit.js';
import { clockLineOf } from '../../netlist/clocks.js';
import type { Netlist } from '../../netlist/netlist.js';
import type { Frame } from './frame.js';
import { clockedState, driven, lowerGate, restedState, type Signal } from './gates.js';
import { Sketch } from './sketch.js';
import { actsAtOnce, byName, evaluationOrder, slotsOf } from './walk.js';

export function phasedFrame(netlist: Netlist, observed: Int32Array, clocks: readonly number[]): Frame {
  const { circuit } = netlist;
  const { inputLines, flipFlops } = circuit;
  const sketch = new Sketch(netlist, flipFlops);
  const { draft } = sketch;
  const slotsOfFlipFlops = byName(netlist, flipFlops, (gate) => gate).flatMap((gate) => slotsOf(netlist, gate));
  const roots = [...observed, ...slotsOfFlipFlops.map((slot) => inputLines[slot]), ...flipFlops];
  const order = evaluationOrder(netlist, roots, () => false);

  const signals = new Array<Signal>(circuit.gateCount).fill(driven(UNKNOWN));
  const states = new Map(Array.from(flipFlops, (gate) => [gate, sketch.sources.get(gate)!.value]));
  /** The lines that no longer have the signal of the first phase. */
  const moved = new Set<number>();
  const read = (slot: number): Signal =>
    moved.has(inputLines[slot]) ? signals[inputLines[slot]] : sketch.read(slot, signals[inputLines[slot]]);
  const evaluate = (gate: number): Signal => {
    const behaviour = circuit.behaviours[circuit.behaviour[gate]];
    const slots = slotsOf(netlist, gate);
    if (behaviour.logic.kind === 'input') return sketch.sources.get(gate)!;
    if (!isStorage(behaviour.logic)) return lowerGate(draft, circuit, gate, slots.map(read));
    const levels = slots.map((slot) => (actsAtOnce(circuit, gate, slot) ? read(slot).value : FALSE));
    states.set(gate, restedState(draft, behaviour, levels, states.get(gate) ?? UNKNOWN));
    return driven(states.get(gate)!);
  };
  const settle = (changed: Set<number>): void => {
    for (const gate of order) {
      const isStale = (slot: number): boolean => changed.has(inputLines[slot]) && actsAtOnce(circuit, gate, slot);
      if (!changed.has(gate) && !slotsOf(netlist, gate).some(isStale)) continue;
      signals[gate] = evaluate(gate);
      changed.add(gate);
      moved.add(gate);
    }
  };

  for (const gate of order) signals[gate] = sketch.drive(gate, evaluate(gate));
  const outputs = Array.from(observed, (line) => signals[line].value);
  const clockGates = clocks.map((input) => circuit.inputs[input]);
  for (const level of [TRUE, FALSE]) {
    const before = Array.from(flipFlops, (gate) => slotsOf(netlist, gate).map((slot) => read(slot).value));
    const changed = new Set(clockGates);
    for (const gate of clockGates) sketch.sources.set(gate, driven(level));
    settle(changed);
    const clocked = flipFlops.filter((gate, place) => {
      const clock = clockLineOf(circuit, gate);
      if (!changed.has(clock)) return false;
      const behaviour = circuit.behaviours[circuit.behaviour[gate]];
      return states.set(gate, clockedState(draft, behaviour, before[place], states.get(gate)!, signals[clock].value));
    });
    if (level === TRUE) settle(new Set(clocked));
  }
  return sketch.finish(
    outputs,
    Array.from(flipFlops, (gate) => states.get(gate)!),
  );
}
