/** Lays a circuit out in an instance of the event simulator's core. Its functions are described in `assembly/`. */
import { LOAN_BYTES } from '../kernel/loan-terms.js';
import type { Circuit } from '../netlist/circuit.js';
import type { Value } from '../netlist/values.js';
import { Instance, reserving } from '../platform/web-assembly.js';
import type { CellTables } from './cell-tables.js';
import { layOutPlan, rulesOf, type SharedFunctions } from './core-host.js';
import { REVISION, TABLE } from './core-terms.js';
import type { Delays } from './delays.js';
import { gatePlanOf } from './gate-plan.js';

export interface CoreHost {
  hearChange(line: number, from: Value, to: Value, now: number): void;
  evaluateWide(gate: number): Value;
  takeRequests(count: number): void;
  evaluateCondition(condition: number): Value;
  keepEarlier(tracker: number, now: number): void;
  suspect(tracker: number, now: number): void;
}

/** See `assembly/checks.ts`. */
export interface CheckFunctions {
  allocateChecks(trackers: number, rows: number): void;
  defineTracker(tracker: number, limit: number, countsTies: boolean): void;
  markRows(line: number, bound: number): void;
  addRow(tracker: number, condition: number, transitions: number, opens: boolean): void;
  openedAt(tracker: number): number;
}

export interface CoreFunctions extends SharedFunctions, CheckFunctions {
  readonly LOAN: WebAssembly.Global;
  readonly cancelled: WebAssembly.Global;
  allocateGates(count: number): number;
  defineGate(
    gate: number,
    kind: number,
    behaviour: number,
    inputCount: number,
    table: number,
    delays: number,
    priority: number,
    sourceBits: number,
  ): void;
  addFaultyPin(gate: number, pin: number): void;
  connectGates(inputStart: number, inputLines: number): void;
  powerUp(now: number): void;
  runStretch(now: number, before: number): number;
  imposeOn(gate: number, value: Value, now: number): void;
  setBundling(wanted: boolean): void;
  setFilter(line: number, filter: number, now: number): void;
  setPinFilter(filter: number): void;
  setWatched(line: number, watched: boolean): void;
  projectedOf(gate: number): Value;
  drivenOf(gate: number): Value;
  filterOf(line: number): number;
  captureState(address: number, now: number, longestPath: number): void;
}

/** Growing would leave the views empty, so there is enough from the start. A page costs nothing until it is touched. */
function memoryFor(circuit: Circuit, checkCount: number, tableBytes: number): WebAssembly.Memory {
  const forGates = 176 * circuit.gateCount + 12 * circuit.inputLines.length + 24 * gatePlanOf(circuit).cyclic.length;
  const bytes = 2 ** 18 + LOAN_BYTES + forGates + 128 * checkCount + tableBytes;
  const pages = Math.min(Math.ceil(bytes / 2 ** 16), 2 ** 16);
  return reserving(() => new WebAssembly.Memory({ initial: pages, maximum: pages }));
}

export function loadCore(
  circuit: Circuit,
  delays: Delays,
  cells: CellTables | undefined,
  faultyPins: ReadonlyMap<number, readonly number[]>,
  checkCount: number,
  host: CoreHost,
): { core: Instance<CoreFunctions>; values: Uint8Array } {
  const { gateCount, inputStart, inputLines, behaviour } = circuit;
  const { kind, priority, tableBase, tables: ownTables } = gatePlanOf(circuit);
  const tables = cells?.tables ?? ownTables;
  const memory = memoryFor(
    circuit,
    checkCount,
    tables.byteLength + delays.tables.byteLength + delays.fallsAndRises.byteLength,
  );
  const imports = { env: { memory }, host: { ...rulesOf(circuit, delays), ...host } };
  const core = new Instance<CoreFunctions>('gates', REVISION, imports);
  const { call } = core;
  const { tablesAt, delaysOf } = layOutPlan(core, circuit, delays, tables);
  const values = core.view(call.allocateGates(gateCount), gateCount);
  for (let gate = 0; gate < gateCount; gate++) {
    const own = behaviour[gate];
    const base = kind[gate] === TABLE ? tableBase[own] : cells?.bases.get(gate);
    const table = base === undefined ? 0 : tablesAt + base;
    const inputCount = inputStart[gate + 1] - inputStart[gate];
    call.defineGate(gate, kind[gate], own, inputCount, table, delaysOf(gate), priority[gate], delays.sourceBits[own]);
  }
  for (const [gate, pins] of faultyPins) for (const pin of pins) call.addFaultyPin(gate, pin);
  call.connectGates(core.copyIn(inputStart), core.copyIn(cells?.heardLines ?? inputLines));
  return { core, values };
}
