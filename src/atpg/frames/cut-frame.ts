/**
 * The logic between storage elements, with every state free and every data input observed. A fault that cannot show here
 * cannot show in any run, so this serves for proofs in any circuit without delays.
 */
import { isStorage, logicOf } from '../../netlist/circuit.js';
import { coneOf } from '../../netlist/clocks.js';
import { feedbackOf } from '../../netlist/feedback.js';
import { pinSlotsOf, type Netlist } from '../../netlist/netlist.js';
import { storageRuleOf } from '../../netlist/storage.js';
import type { Frame } from './frame.js';
import { busFeedersOf, lowerGate, plainRecipeOf, type Signal } from './gates.js';
import { Sketch } from './sketch.js';
import { byName, evaluationOrder, slotsOf } from './walk.js';

/** `doubtful` is 1 for each pin whose faults may do more than the frame shows. */
export function cutFrame(netlist: Netlist, observed: Int32Array): { frame: Frame; doubtful: Uint8Array } {
  const { circuit, pins } = netlist;
  const { inputStart, inputLines } = circuit;
  const looping = new Set(feedbackOf(circuit).flat());
  const cuts = new Set<number>();
  const doubtfulSlots = new Set<number>();
  const dataSlots: number[] = [];
  const isOdd = (gate: number): boolean =>
    logicOf(circuit, gate).kind === 'table' && !plainRecipeOf(circuit.behaviours[circuit.behaviour[gate]]).exact;
  const gates = Array.from({ length: circuit.gateCount }, (_, gate) => gate);
  const isCut = (gate: number): boolean => isStorage(logicOf(circuit, gate)) || looping.has(gate) || isOdd(gate);
  for (const gate of byName(netlist, gates.filter(isCut), (gate) => gate)) {
    const behaviour = circuit.behaviours[circuit.behaviour[gate]];
    const triggers = isStorage(behaviour.logic) ? storageRuleOf(behaviour).triggerPins : -1;
    cuts.add(gate);
    for (const slot of slotsOf(netlist, gate)) {
      if ((triggers >> (slot - inputStart[gate])) & 1) doubtfulSlots.add(slot);
      else dataSlots.push(slot);
    }
  }

  const sketch = new Sketch(netlist, cuts);
  const signals = new Map<number, Signal>();
  const read = (slot: number): Signal => sketch.read(slot, signals.get(inputLines[slot])!);
  const roots = [...observed, ...dataSlots.map((slot) => inputLines[slot])];
  for (const line of evaluationOrder(netlist, roots, (line) => cuts.has(line))) {
    const signal = sketch.sources.get(line) ?? lowerGate(sketch.draft, circuit, line, slotsOf(netlist, line).map(read));
    signals.set(line, sketch.drive(line, signal));
  }
  const sinks = [...Array.from(observed, (line) => signals.get(line)!), ...dataSlots.map(read)];
  const frame = sketch.finish(
    sinks.map(({ value }) => value),
    [],
  );

  // What leads to a clock, a set or reset, a latch or a loop acts over time, which one frame does not show.
  const cone = coneOf(
    circuit,
    Array.from(doubtfulSlots, (slot) => inputLines[slot]),
  );
  for (const gate of gates) {
    if (cone[gate] === 1 && !cuts.has(gate)) for (const slot of slotsOf(netlist, gate)) doubtfulSlots.add(slot);
  }
  // A state is 0 or 1 here, but a loop can also leave a bus at Z.
  const hidesZ = [...looping].some((line) => busFeedersOf(circuit)[line]);
  const doubtful = sketch.busPins.map((onBus, pin) => {
    const slots = pinSlotsOf(pins, pin);
    return +(hidesZ || onBus === 1 || cone[pins.driver[pin]] === 1 || slots.some((slot) => doubtfulSlots.has(slot)));
  });
  return { frame, doubtful };
}
