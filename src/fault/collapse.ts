/** Equivalence of stuck-at faults: along a net with one reader, and within a combinational leaf. */
import { isStorage, NO_DELAY, type Circuit } from '../netlist/circuit.js';
import { evaluatorOf, isMonotone } from '../netlist/evaluate.js';
import { pinSlotsOf, type Netlist } from '../netlist/netlist.js';
import { ONE, X, ZERO } from '../netlist/values.js';

/** Leaves with more inputs are not tried on every input, unless they are one plain gate. */
const TRIED_INPUTS = 6;
const TRIED_GATES = 64;

/** Each fault's leader: the lowest fault of its class. */
export function collapse(netlist: Netlist, observed: Iterable<number>): Int32Array {
  const { circuit, pins, leaves } = netlist;
  const leaders = new Int32Array(2 * pins.count);
  for (let fault = 0; fault < leaders.length; fault++) leaders[fault] = fault;
  const find = (fault: number): number => {
    while (leaders[fault] !== fault) fault = leaders[fault] = leaders[leaders[fault]];
    return fault;
  };
  const unite = (first: number, second: number): void => {
    const [one, other] = [find(first), find(second)];
    leaders[Math.max(one, other)] = Math.min(one, other);
  };

  // A line's readers are its reading pins, the slots that lie behind no pin, and any outside observer.
  const readers = new Int32Array(circuit.gateCount);
  const readingPin = new Int32Array(circuit.gateCount).fill(-1);
  for (let slot = 0; slot < circuit.inputLines.length; slot++) readers[circuit.inputLines[slot]]++;
  for (const line of observed) readers[line]++;
  for (let pin = 0; pin < pins.count; pin++) {
    if (pins.driver[pin] >= 0) continue;
    readers[pins.line[pin]] += 1 - (pins.slotStart[pin + 1] - pins.slotStart[pin]);
    readingPin[pins.line[pin]] = pin;
  }
  for (let pin = 0; pin < pins.count; pin++) {
    const line = pins.driver[pin];
    if (line < 0 || readers[line] !== 1 || readingPin[line] < 0) continue;
    unite(2 * pin, 2 * readingPin[line]);
    unite(2 * pin + 1, 2 * readingPin[line] + 1);
  }

  const byShape = new Map<string | number, readonly number[]>();
  for (let leaf = 0; leaf < leaves.count; leaf++) {
    const key = shapeOf(netlist, leaf);
    let local = byShape.get(key);
    if (local === undefined) byShape.set(key, (local = leadersWithin(netlist, leaf)));
    const base = 2 * leaves.pinStart[leaf];
    for (let fault = 0; fault < local.length; fault++)
      if (local[fault] !== fault) unite(base + fault, base + local[fault]);
  }
  for (let fault = 0; fault < leaders.length; fault++) leaders[fault] = find(fault);
  return leaders;
}

/** Equal for leaves whose faults fall into the same classes. */
function shapeOf({ circuit, leaves, pins }: Netlist, leaf: number): string | number {
  const [first, end] = [leaves.firstGate[leaf], leaves.endGate[leaf]];
  const item = leaves.item[leaf];
  const pinCount = leaves.pinStart[leaf + 1] - leaves.pinStart[leaf];
  if (!('type' in item) && end - first === 1 && pinCount === item.inputs.length + 1) return circuit.behaviour[first];
  if (!('type' in item)) return `leaf ${leaf}`;
  const gates = Array.from({ length: end - first }, (_, index) =>
    circuit.delay[first + index] === NO_DELAY ? circuit.behaviour[first + index] : ~circuit.behaviour[first + index],
  );
  return `${item.type} ${pins.name.slice(leaves.pinStart[leaf], leaves.pinStart[leaf + 1])} ${gates}`;
}

/** The leader of each of a leaf's faults, both counted from the leaf's first. */
function leadersWithin(netlist: Netlist, leaf: number): number[] {
  const { circuit, leaves, pins } = netlist;
  const [firstGate, endGate] = [leaves.firstGate[leaf], leaves.endGate[leaf]];
  const leafPins = Array.from(
    { length: leaves.pinStart[leaf + 1] - leaves.pinStart[leaf] },
    (_, index) => leaves.pinStart[leaf] + index,
  );
  const inputs = leafPins.filter((pin) => pins.driver[pin] < 0);
  const outputs = leafPins.filter((pin) => pins.driver[pin] >= 0);
  const separate = Array.from({ length: 2 * leafPins.length }, (_, fault) => fault);
  if (outputs.length === 0 || endGate - firstGate > TRIED_GATES) return separate;
  const order = evaluationOrder(circuit, firstGate, endGate);
  if (order === undefined) return separate;
  // Faults that leave the same function can still differ in timing, unless there is one gate to time, or none moves.
  const oneGate = endGate - firstGate === 1;
  const { logic } = circuit.behaviours[circuit.behaviour[firstGate]];
  if (oneGate && logic.kind === 'primitive' && inputs.length > TRIED_INPUTS && outputs.length === 1) {
    const controlling = { and: ZERO, nand: ZERO, or: ONE, nor: ONE }[logic.name as string];
    if (controlling === undefined) return separate;
    const outputFault = 2 * leafPins.indexOf(outputs[0]) + (controlling ^ +logic.name.startsWith('n'));
    return separate.map((fault) =>
      pins.driver[leafPins[fault >> 1]] < 0 && (fault & 1) === controlling ? outputFault : fault,
    );
  }

  const slotPins = new Map(inputs.flatMap((pin) => [...pinSlotsOf(pins, pin)].map((slot) => [slot, pin])));
  const rowCount = inputs.length > TRIED_INPUTS ? 1 : 4 ** inputs.length;
  const values = new Uint8Array(endGate - firstGate);
  const gateInputs = new Uint8Array(circuit.inputStart[endGate] - circuit.inputStart[firstGate]);
  // An open pin or an inout is read through no site, and may have any value.
  let hasOtherInputs = false;
  const respond = (fault: number, row: number): string => {
    const faultyPin = leafPins[fault >> 1];
    for (const gate of order) {
      for (let slot = circuit.inputStart[gate]; slot < circuit.inputStart[gate + 1]; slot++) {
        const [pin, line] = [slotPins.get(slot), circuit.inputLines[slot]];
        let value = X;
        if (pin === faultyPin) value = fault & 1;
        else if (pin !== undefined) value = rowCount === 1 ? X : (row >> (2 * inputs.indexOf(pin))) & 3;
        else if (line >= firstGate && line < endGate) value = values[line - firstGate];
        else hasOtherInputs = true;
        gateInputs[slot - circuit.inputStart[gate]] = value;
      }
      values[gate - firstGate] = evaluatorOf(circuit.behaviours[circuit.behaviour[gate]])(gateInputs);
    }
    return outputs.map((pin) => (pin === faultyPin ? fault & 1 : values[pins.driver[pin] - firstGate])).join('');
  };
  const leaderByResponse = new Map<string, number>();
  const allUnknown = (4 ** inputs.length - 1) * (2 / 3);
  const monotone = order.every((gate) => isMonotone(circuit.behaviours[circuit.behaviour[gate]]));
  return separate.map((fault) => {
    // What is known with every other input at X is known from the start, and never moves.
    let response = respond(fault, allUnknown);
    if (!monotone || response.includes(String(X))) {
      if (!oneGate || rowCount === 1 || hasOtherInputs) return fault;
      for (let row = 0; row < rowCount; row++) response += respond(fault, row);
    }
    if (!leaderByResponse.has(response)) leaderByResponse.set(response, fault);
    return leaderByResponse.get(response)!;
  });
}

/** The leaf's gates, each after those it reads inside the leaf; undefined if it holds state. */
function evaluationOrder(circuit: Circuit, firstGate: number, endGate: number): number[] | undefined {
  const waiting = new Set(Array.from({ length: endGate - firstGate }, (_, index) => firstGate + index));
  if ([...waiting].some((gate) => isStorage(circuit.behaviours[circuit.behaviour[gate]].logic))) return undefined;
  const order: number[] = [];
  const isReady = (gate: number): boolean =>
    circuit.inputLines
      .subarray(circuit.inputStart[gate], circuit.inputStart[gate + 1])
      .every((line) => !waiting.has(line));
  while (waiting.size > 0) {
    const ready = endGate - firstGate === 1 ? [firstGate] : [...waiting].filter(isReady);
    if (ready.length === 0) return undefined;
    for (const gate of ready) waiting.delete(gate);
    order.push(...ready);
  }
  return order;
}
