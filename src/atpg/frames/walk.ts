/** Going through a circuit in an order that does not depend on the order of the netlist's lines. */
import { inputsOf, isStorage, type Circuit } from '../../netlist/circuit.js';
import { gateLeavesOf, leafName, lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { storageRuleOf } from '../../netlist/storage.js';

/** Sorts by the name of each item's instance. The gates of one cell keep their order. */
export function byName<Item>(netlist: Netlist, items: Iterable<Item>, gateOf: (item: Item) => number): Item[] {
  const leaves = gateLeavesOf(netlist);
  return Array.from(items, (item) => {
    const gate = gateOf(item);
    return { item, gate, name: leaves[gate] < 0 ? lineName(netlist, gate) : leafName(netlist, leaves[gate]) };
  })
    .sort((first, second) =>
      first.name === second.name ? first.gate - second.gate : first.name < second.name ? -1 : 1,
    )
    .map(({ item }) => item);
}

/** A gate's slots, with the drivers of a bus in the order of their names. */
export function slotsOf(netlist: Netlist, gate: number): number[] {
  const { inputStart, inputLines, behaviours, behaviour } = netlist.circuit;
  const slots = Array.from(inputsOf(netlist.circuit, gate), (_, pin) => inputStart[gate] + pin);
  const { logic } = behaviours[behaviour[gate]];
  if (logic.kind !== 'resolve') return slots;
  const strengths = [slots.slice(0, logic.weak), slots.slice(logic.weak)];
  return strengths.flatMap((some) => byName(netlist, some, (slot) => inputLines[slot]));
}

/** Whether the level in a slot bears on its gate's output. A flip-flop's data and clock act only at an edge. */
export function actsAtOnce(circuit: Circuit, gate: number, slot: number): boolean {
  const behaviour = circuit.behaviours[circuit.behaviour[gate]];
  const pin = slot - circuit.inputStart[gate];
  if (!isStorage(behaviour.logic)) return behaviour.logic.kind !== 'paths' || pin === 0;
  const { triggerPins, edgeTriggered, clockPin } = storageRuleOf(behaviour);
  return ((triggerPins >> pin) & 1) === 1 && !(edgeTriggered && pin === clockPin);
}

/** The lines that the roots depend on at once, each after those that it reads unless they form a cycle. */
export function evaluationOrder(
  netlist: Netlist,
  roots: Iterable<number>,
  stopsAt: (line: number) => boolean,
): number[] {
  const { circuit } = netlist;
  const order: number[] = [];
  const seen = new Set<number>();
  // An entry below zero is a line whose inputs are all done.
  for (const stack = [...roots].reverse(); stack.length > 0;) {
    const line = stack.pop()!;
    if (line < 0) order.push(~line);
    if (line < 0 || seen.has(line)) continue;
    seen.add(line);
    stack.push(~line);
    if (stopsAt(line)) continue;
    for (const slot of slotsOf(netlist, line).reverse())
      if (actsAtOnce(circuit, line, slot)) stack.push(circuit.inputLines[slot]);
  }
  return order;
}
