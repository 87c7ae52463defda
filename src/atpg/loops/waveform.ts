import { DRAWN_STEPS } from '../../logic/loop-report.js';
import { inputsOf, isStorage } from '../../netlist/circuit.js';
import { evaluatorOf } from '../../netlist/evaluate.js';
import type { Netlist } from '../../netlist/netlist.js';
import { storageRuleOf } from '../../netlist/storage.js';
import { formatValues, ZERO, type Value } from '../../netlist/values.js';
import { evaluationOrder } from '../frames/walk.js';

/** The rounds in which a repeat is looked for. */
const ROUNDS = 2 * DRAWN_STEPS;

/**
 * Runs a loop in rounds, as the simulator does, while the lines outside it stand still. Gives the values of `lines`, a
 * string a round: one period, or the first rounds if the period is long.
 */
export function roundsOf(netlist: Netlist, lines: readonly number[], outside: (line: number) => Value): string[] {
  const { circuit } = netlist;
  const places = new Map(lines.map((line, place) => [line, place]));
  let values = new Uint8Array(lines.length).fill(ZERO);
  const gates = lines.map((gate, place) => {
    const behaviour = circuit.behaviours[circuit.behaviour[gate]];
    const inputs = Uint8Array.from(inputsOf(circuit, gate), (line) => (places.has(line) ? ZERO : outside(line)));
    const sources = Array.from(inputsOf(circuit, gate), (line) => places.get(line));
    return (): Value => {
      sources.forEach((source, pin) => source !== undefined && (inputs[pin] = values[source]));
      if (!isStorage(behaviour.logic)) return evaluatorOf(behaviour)(inputs);
      const word = inputs.reduce((packed, value, pin) => packed | (value << (2 * pin)), 0);
      return storageRuleOf(behaviour).refresh(values[place], word, false);
    };
  });
  // One pass in order leaves a single edge to go round, rather than one at every gate.
  for (const line of evaluationOrder(netlist, lines, (each) => !places.has(each)))
    if (places.has(line)) values[places.get(line)!] = gates[places.get(line)!]();
  const rounds: string[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const state = formatValues(values);
    if (rounds.includes(state)) return rounds.slice(rounds.indexOf(state)).slice(0, DRAWN_STEPS);
    rounds.push(state);
    values = values.map((_, place) => gates[place]());
  }
  return rounds.slice(0, DRAWN_STEPS);
}
