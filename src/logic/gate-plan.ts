/** How each gate runs: when, by which rule, and from which table. Both event simulators work from this. */
import { influenceOrder, type InfluenceOrder } from '../kernel/influence.js';
import { fanoutThrough, isStorage, NO_DELAY, remembered, type Behaviour, type Circuit } from '../netlist/circuit.js';
import { evaluatorOf, TABLE_INPUTS, truthTableOf, type Evaluator } from '../netlist/evaluate.js';
import { delayRange } from '../netlist/feedback.js';
import { storageRuleOf, type StorageRule } from '../netlist/storage.js';
import { X, type Value } from '../netlist/values.js';
import { INPUT, PATHS, STORAGE, TABLE, WIDE } from './core-terms.js';

export interface GatePlan {
  readonly kind: Uint8Array;
  /** 1 if a change with no delay shows at once; 0 if every change is an event, and so waits for the next subcycle. */
  readonly immediate: Uint8Array;
  /** Depth in the influence order. Each group of gates that influence each other has a priority to itself. */
  readonly priority: Int32Array;
  /** By priority: 1 for such a group, which runs in rounds. */
  readonly cyclic: Uint8Array;
  /** All truth tables, each aligned to its size, so that a gate's base and its packed inputs share one word. */
  readonly tables: Uint8Array;
  /** By behaviour. */
  readonly tableBase: Int32Array;
  readonly evaluators: readonly (Evaluator | undefined)[];
  readonly rules: readonly (StorageRule | undefined)[];
  readonly storage: Int32Array;
}

function kindOf({ logic, inputCount }: Behaviour): number {
  if (isStorage(logic)) return STORAGE;
  if (logic.kind === 'paths') return PATHS;
  return logic.kind === 'input' ? INPUT : inputCount > TABLE_INPUTS ? WIDE : TABLE;
}

export const gatePlanOf = remembered((circuit: Circuit): GatePlan => {
  const { behaviours, behaviour, gateCount, delay } = circuit;
  const kinds = behaviours.map(kindOf);
  const kind = new Uint8Array(gateCount);
  const immediate = new Uint8Array(gateCount);
  const storage: number[] = [];
  // Under unit delays all gates have one table, so the last is remembered.
  let [table, paths, hasZero] = [NO_DELAY, -1, true];
  for (let gate = 0; gate < gateCount; gate++) {
    kind[gate] = kinds[behaviour[gate]];
    if (kind[gate] === STORAGE) storage.push(gate);
    const deferred = kind[gate] === STORAGE && behaviours[behaviour[gate]].logic.kind !== 'latch';
    const ownPaths = kind[gate] === PATHS ? behaviour[gate] : -1;
    if (delay[gate] !== table || ownPaths !== paths) {
      table = delay[gate];
      paths = ownPaths;
      hasZero = delayRange(circuit, gate)[0] === 0;
    }
    immediate[gate] = +(!deferred && hasZero);
  }
  const orderOf = (): InfluenceOrder => influenceOrder(fanoutThrough(circuit, (gate) => immediate[gate] === 1));
  let order = orderOf();
  // A group holds only gates with no delay at all, so that its state is just its lines.
  const inGroups = order.cyclic.includes(1)
    ? order.members.filter((gate) => order.cyclic[order.group[gate]] === 1)
    : [];
  const timed = inGroups.filter((gate) => delay[gate] !== NO_DELAY);
  for (const gate of timed) immediate[gate] = 0;
  if (timed.length > 0) order = orderOf();

  return {
    kind,
    immediate,
    ...prioritiesOf(order, immediate),
    ...layOutTables(behaviours, kinds),
    evaluators: behaviours.map((each, index) => (kinds[index] === WIDE ? evaluatorOf(each) : undefined)),
    rules: behaviours.map((each, index) => (kinds[index] === STORAGE ? storageRuleOf(each) : undefined)),
    storage: Int32Array.from(storage),
  };
});

/** Gates that only make events run last, when their inputs have settled. */
function prioritiesOf(order: InfluenceOrder, immediate: Uint8Array): Pick<GatePlan, 'priority' | 'cyclic'> {
  const { depth, group, groupStart, members } = order;
  const groupCount = order.cyclic.length;
  let deepest = 0;
  for (let gate = 0; gate < depth.length; gate++) if (depth[gate] > deepest) deepest = depth[gate];
  const first = new Int32Array(deepest + 2).fill(1, 1);
  for (let own = 0; own < groupCount; own++) if (order.cyclic[own] === 1) first[depth[members[groupStart[own]]] + 1]++;
  for (let level = 0; level <= deepest; level++) first[level + 1] += first[level];
  const last = first[deepest + 1];
  const cyclic = new Uint8Array(last + 1);
  const taken = first.slice();
  const groupPriority = new Int32Array(groupCount);
  for (let own = 0; own < groupCount; own++) {
    if (order.cyclic[own] === 1) cyclic[(groupPriority[own] = ++taken[depth[members[groupStart[own]]]])] = 1;
  }
  const priority = new Int32Array(depth.length);
  for (let gate = 0; gate < depth.length; gate++)
    priority[gate] = immediate[gate] ? groupPriority[group[gate]] || first[depth[gate]] : last;
  return { priority, cyclic };
}

function layOutTables(behaviours: readonly Behaviour[], kinds: number[]): Pick<GatePlan, 'tables' | 'tableBase'> {
  const tableBase = new Int32Array(behaviours.length);
  const largestFirst = [...kinds.keys()]
    .filter((index) => kinds[index] === TABLE)
    .sort((first, second) => behaviours[second].inputCount - behaviours[first].inputCount);
  let size = 0;
  for (const index of largestFirst) {
    tableBase[index] = size;
    size += 4 ** behaviours[index].inputCount;
  }
  const tables = new Uint8Array(size);
  for (const index of largestFirst) tables.set(truthTableOf(behaviours[index]), tableBase[index]);
  return { tables, tableBase };
}

/** A storage gate's state at the start: the one given for all, else its declared one, else X. */
export function initialState(circuit: Circuit, gate: number, given: Value | undefined): Value {
  const { logic } = circuit.behaviours[circuit.behaviour[gate]];
  return given ?? (isStorage(logic) ? logic.initial : undefined) ?? X;
}
