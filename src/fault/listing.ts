/** The faults in the order in which results list them. Worked out only when asked for: it needs every name. */
import { newHash } from '../formats/text/hash.js';
import { remembered, type Behaviour } from '../netlist/circuit.js';
import { TABLE_INPUTS, truthTableOf } from '../netlist/evaluate.js';
import { leafType, lineName } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import { compareFaults } from './result.js';
import { nameFault, type FaultName, type FaultUniverse } from './universe.js';

/** Each pin with the name of its first fault, sorted. */
export const sortedPinsOf = remembered((netlist: Netlist): readonly (FaultName & { readonly index: number })[] =>
  Array.from({ length: netlist.pins.count }, (_, index) =>
    Object.assign(nameFault(netlist, 'stuck-at', 2 * index), { index }),
  ).sort(compareFaults),
);

export function faultsInOrder(netlist: Netlist): Int32Array {
  const pins = sortedPinsOf(netlist);
  return new Int32Array(2 * pins.length).map((_, place) => 2 * pins[place >> 1].index + (place & 1));
}

/** Numbers the classes in the order of their first listed members. */
export function classNumbers(netlist: Netlist, { classOf, representatives }: FaultUniverse): Int32Array {
  const numbers = new Int32Array(representatives.length).fill(-1);
  let next = 0;
  for (const fault of faultsInOrder(netlist)) if (numbers[classOf[fault]] < 0) numbers[classOf[fault]] = next++;
  return numbers;
}

/** What a driving pin's instance is: its type and, for a function that has no name, its truth table. */
function driverType(netlist: Netlist, pin: number): string {
  const { pins, leaves, circuit } = netlist;
  const item = leaves.item[pins.leaf[pin]];
  const behaviour = circuit.behaviours[circuit.behaviour[pins.driver[pin]]];
  const nameless = 'logic' in item && ['function', 'constant'].includes(item.logic.kind);
  const table = nameless && behaviour.inputCount <= TABLE_INPUTS ? tableText(behaviour) : '';
  return leafType(netlist, pins.leaf[pin]) + table;
}

const tableText = remembered((behaviour: Behaviour) => newHash().update(truthTableOf(behaviour)).digest('hex'));

/** Stored results are matched to netlists by this, so what goes into it must never change. */
export const netlistHashOf = remembered((netlist: Netlist): string => {
  const { pins, netLine } = netlist;
  const hash = newHash();
  let text = '';
  for (const { index, instance, pin } of sortedPinsOf(netlist)) {
    const type = instance !== null && pins.driver[index] >= 0 ? driverType(netlist, index) : '';
    text += `${instance} ${pin} ${lineName(netlist, netLine[pins.net[index]])} ${type}\n`;
    if (text.length < 1 << 16) continue;
    hash.update(text);
    text = '';
  }
  return hash.update(text).digest('hex');
});
