import { fanoutOf, isStorage, type Circuit } from '../../netlist/circuit.js';
import { inversionOf } from './lowering/controls.js';

/** The lines that clocks reach through gates alone. They move within a cycle, so they are watched at every wait. */
export interface ClockLines {
  /** For each that repeats a clock: twice the clock's place in `circuit.inputs`, plus 1 if inverted. For others, -1. */
  readonly lines: ReadonlyMap<number, number>;
  /** Some line depends on more than a clock, so only a frame can tell its value. */
  readonly feedLogic: boolean;
}

export function findClockLines(circuit: Circuit, clocks: readonly number[]): ClockLines {
  const lines = new Map(clocks.map((input) => [circuit.inputs[input], 2 * input]));
  const stores = circuit.behaviours.map(({ logic }) => isStorage(logic));
  let feedLogic = false;
  if (!anyGateReads(circuit, lines.keys(), stores)) return { lines, feedLogic };
  const { start, targets } = fanoutOf(circuit);
  for (const [line, repeated] of lines) {
    for (const gate of targets.subarray(start[line], start[line + 1])) {
      if (stores[circuit.behaviour[gate]] || lines.has(gate)) continue;
      const inversion = repeated < 0 ? -1 : inversionOf(circuit, gate);
      lines.set(gate, inversion < 0 ? -1 : repeated ^ inversion);
      feedLogic ||= inversion < 0;
    }
  }
  return { lines, feedLogic };
}

/** Much quicker than listing every line's readers. */
function anyGateReads(
  { gateCount, behaviour, inputStart, inputLines }: Circuit,
  lines: Iterable<number>,
  stores: readonly boolean[],
): boolean {
  for (const line of lines) {
    for (let slot = inputLines.indexOf(line), gate = 0; slot >= 0; slot = inputLines.indexOf(line, slot + 1)) {
      while (gate < gateCount && inputStart[gate + 1] <= slot) gate++;
      if (!stores[behaviour[gate]]) return true;
    }
  }
  return false;
}
