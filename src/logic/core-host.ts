/** What the cores of the event simulator and of the concurrent engine both need from their hosts. */
import type { Executive } from '../kernel/executive.js';
import { NO_DELAY, type Circuit } from '../netlist/circuit.js';
import { TABLE_INPUTS } from '../netlist/evaluate.js';
import { withoutEdge } from '../netlist/storage.js';
import { X, type Value } from '../netlist/values.js';
import type { Instance } from '../platform/web-assembly.js';
import { HOLDING, LOADING, PATHS, POWERING_UP, REFRESHING } from './core-terms.js';
import type { Delays } from './delays.js';
import { gatePlanOf, initialState } from './gate-plan.js';

export const LINE_CHANGE = 'line change';

/** The events that are applied in one call. */
const MOST_DUE = 1024;
/** The largest table, of a path gate. */
const TABLE_ALIGNMENT = 4 ** (TABLE_INPUTS + 1);

export interface SharedFunctions {
  allocate(bytes: number): number;
  allocateLevels(priorities: number, gates: number, cyclic: number, count: number): void;
  allocateRequests(most: number): number;
  applyEvents(list: number, count: number, now: number): number;
  runGates(now: number): number;
  runRound(now: number): void;
  groupIsAwake(): number;
  wake(gate: number): void;
  setMode(bits: number, on: boolean): void;
  setHolding(gate: number, holding: boolean): void;
  isHolding(gate: number): number;
}

/** See `assembly/host.ts`. */
export interface Rules {
  stepStorage(behaviour: number, state: Value, before: number, after: number, mode: number): Value;
  searchPaths(gate: number, word: number, bits: number, changedAt: number, from: Value, to: Value, now: number): number;
}

export function rulesOf(circuit: Circuit, delays: Delays): Rules {
  const { rules } = gatePlanOf(circuit);
  return {
    stepStorage(behaviour, state, before, after, mode) {
      const rule = rules[behaviour]!;
      if (mode & POWERING_UP) return rule.refresh(X, after, false);
      const holding = (mode & HOLDING) !== 0;
      const next = rule.next(state, mode & LOADING ? withoutEdge(rule, before, after) : before, after, holding);
      return mode & REFRESHING ? rule.refresh(next, after, holding) : next;
    },
    searchPaths: (gate, word, bits, changedAt, from, to, now) =>
      delays.ofPaths(gate, word, bits, now - changedAt, from, to, now),
  };
}

/** Copies in the truth tables, the delays and the priorities. Gives the address of the first, and of each gate's delays. */
export function layOutPlan(
  core: Instance<SharedFunctions>,
  circuit: Circuit,
  delays: Delays,
  tables: Uint8Array,
): { tablesAt: number; delaysOf(gate: number): number } {
  const { delay, gateCount } = circuit;
  const { kind, priority, cyclic } = gatePlanOf(circuit);
  const tablesAt = core.copyIn(tables, TABLE_ALIGNMENT);
  const [noDelaysAt, delaysAt, pathsAt] = [
    core.allocate(128),
    core.copyIn(delays.tables),
    core.copyIn(delays.fallsAndRises),
  ];
  core.call.allocateLevels(core.copyIn(priority), gateCount, core.copyIn(cyclic), cyclic.length);
  const delaysOf = (gate: number): number => {
    if (kind[gate] === PATHS) return pathsAt + 4 * delays.pinsStart[gate];
    return delay[gate] === NO_DELAY ? noDelaysAt : delaysAt + 128 * delay[gate];
  };
  return { tablesAt, delaysOf };
}

/** Gives storage its first states. One that is known is held against unknown controls. */
export function imposeInitialStates(
  core: SharedFunctions,
  circuit: Circuit,
  initial: Value | undefined,
  impose: (gate: number, state: Value) => void,
): void {
  for (const gate of gatePlanOf(circuit).storage) {
    const state = initialState(circuit, gate, initial);
    impose(gate, state);
    core.setHolding(gate, state !== X);
  }
}

/** Carries a core's requests to the executive, and its events back when they are due. */
export class EventBridge {
  private readonly code: number;
  private readonly requestsAt: number;

  constructor(
    private readonly core: Instance<SharedFunctions>,
    private readonly executive: Executive,
    mostRequests: number,
  ) {
    const { call } = core;
    this.requestsAt = call.allocateRequests(mostRequests) >>> 0;
    const dueAt = core.allocate(4 * MOST_DUE);
    const due = new Int32Array(MOST_DUE);
    this.code = executive.defineInBulk(LINE_CHANGE, due, (count) => {
      const { words } = core;
      for (let index = 0; index < count; index++) words[dueAt / 4 + index] = due[index];
      return call.applyEvents(dueAt, count, executive.now);
    });
  }

  /** Runs the woken gates by priority. False if the core stops at a group, which is then to be run in rounds. */
  runGates(): boolean {
    const requests = this.core.call.runGates(this.executive.now);
    this.takeRequests(requests < 0 ? ~requests : requests);
    return requests >= 0;
  }

  /** See `assembly/requests.ts`. */
  takeRequests(count: number): void {
    const { words, doubles } = this.core;
    for (let index = 0, word = this.requestsAt / 4; index < count; index++, word += 4)
      this.executive.schedule(doubles[word >> 1], this.code, words[word + 2], words[word + 3]);
  }
}
