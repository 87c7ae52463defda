/** The cycles in a circuit. A flip-flop's data input breaks a cycle; its clock, set and reset do not. */
import { influenceOrder, type Graph } from '../kernel/influence.js';
import { fanoutThrough, isStorage, NO_DELAY, remembered, type Circuit, type Fanout } from './circuit.js';
import { storageRuleOf } from './storage.js';

/** By behaviour, a bit for each pin whose change alone can change the output; -1 for all. */
const triggerPinsOf = remembered(({ behaviours }: Circuit) =>
  Int32Array.from(behaviours, (behaviour) => {
    if (isStorage(behaviour.logic)) return storageRuleOf(behaviour).triggerPins;
    return behaviour.logic.kind === 'paths' ? 1 : -1;
  }),
);

function influenceThrough(circuit: Circuit, passes: (gate: number) => boolean): Fanout {
  const triggers = triggerPinsOf(circuit);
  return fanoutThrough(circuit, (gate, pin) => ((triggers[circuit.behaviour[gate]] >> pin) & 1) === 1 && passes(gate));
}

/** From each line to the gates whose output it can change. */
export const influenceOf = remembered((circuit: Circuit) => influenceThrough(circuit, () => true));

/** The shortest and the longest of a gate's delays, in femtoseconds. */
export function delayRange(circuit: Circuit, gate: number): [number, number] {
  const table = circuit.delay[gate];
  if (table === NO_DELAY) return [0, 0];
  const { logic } = circuit.behaviours[circuit.behaviour[gate]];
  const end = 16 * (table + (logic.kind === 'paths' ? logic.paths.length : 1));
  let shortest = Infinity;
  let longest = 0;
  for (let index = 16 * table; index < end; index++) {
    shortest = Math.min(shortest, circuit.delayTables[index]);
    longest = Math.max(longest, circuit.delayTables[index]);
  }
  return [shortest, longest];
}

/** The strongly connected groups that hold a cycle. */
export function cyclicGroups(graph: Graph): number[][] {
  const { cyclic, groupStart, members } = influenceOrder(graph);
  const groups: number[][] = [];
  for (let group = 0; group < cyclic.length; group++) {
    if (cyclic[group]) groups.push([...members.subarray(groupStart[group], groupStart[group + 1])]);
  }
  return groups;
}

/** The groups of lines that can influence each other, with or without delay. */
export const feedbackOf = remembered((circuit: Circuit) => cyclicGroups(influenceOf(circuit)));

/** In femtoseconds: no change ripples on for longer without going round a loop. */
export const longestRippleOf = remembered((circuit: Circuit): number => {
  const influence = influenceOf(circuit);
  const { group, groupStart, members } = influenceOrder(influence);
  const reached = new Float64Array(groupStart.length);
  let longest = 0;
  for (let own = 0; own + 1 < groupStart.length; own++) {
    const gates = members.subarray(groupStart[own], groupStart[own + 1]);
    const left = gates.reduce((time, gate) => time + delayRange(circuit, gate)[1], reached[own]);
    longest = Math.max(longest, left);
    for (const gate of gates) {
      for (let edge = influence.start[gate]; edge < influence.start[gate + 1]; edge++) {
        const next = group[influence.targets[edge]];
        reached[next] = Math.max(reached[next], left);
      }
    }
  }
  return longest;
});

/** The groups of lines that can influence each other in no time. */
export function zeroDelayLoops(circuit: Circuit): number[][] {
  if (feedbackOf(circuit).length === 0) return [];
  return cyclicGroups(influenceThrough(circuit, (gate) => delayRange(circuit, gate)[0] === 0));
}

/** The influence among some lines only; node i is `lines[i]`. */
export function influenceAmong(circuit: Circuit, lines: readonly number[]): Graph {
  const whole = influenceOf(circuit);
  const nodes = new Map(lines.map((line, node) => [line, node]));
  const start = new Int32Array(lines.length + 1);
  const targets: number[] = [];
  lines.forEach((line, node) => {
    for (let edge = whole.start[line]; edge < whole.start[line + 1]; edge++) {
      const target = nodes.get(whole.targets[edge]);
      if (target !== undefined) targets.push(target);
    }
    start[node + 1] = targets.length;
  });
  return { start, targets: Int32Array.from(targets) };
}

/** The groups that some lines form among themselves. */
export function cyclesAmong(circuit: Circuit, lines: readonly number[]): number[][] {
  return cyclicGroups(influenceAmong(circuit, lines)).map((nodes) => nodes.map((node) => lines[node]));
}
