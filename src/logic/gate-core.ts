/** Lays a circuit out in an instance of the event simulator's core. Its functions are described in `assembly/`. */
import { LOAN_BYTES } from '../kernel/loan-terms.js';
import { NO_DELAY, type Circuit } from '../netlist/circuit.js';
import { TABLE_INPUTS } from '../netlist/evaluate.js';
import type { Value } from '../netlist/values.js';
import { instantiate } from '../platform/web-assembly.js';
import type { CellTables } from './cell-tables.js';
import { PATHS, REVISION, TABLE } from './core-terms.js';
import type { Delays } from './delays.js';
import { gatePlanOf } from './gate-plan.js';

export interface CoreHost {
  hearChange(line: number, from: Value, to: Value, now: number): void;
  evaluateWide(gate: number): Value;
  stepStorage(behaviour: number, state: Value, before: number, after: number, mode: number): Value;
  searchPaths(
    gate: number,
    word: number,
    changedBits: number,
    changedAt: number,
    from: Value,
    to: Value,
    now: number,
  ): number;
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

export interface CoreFunctions extends CheckFunctions {
  readonly LOAN: WebAssembly.Global;
  readonly cancelled: WebAssembly.Global;
  allocate(bytes: number): number;
  allocateGates(count: number): number;
  allocateLevels(priorities: number, gates: number, cyclic: number, count: number): void;
  allocateRequests(): number;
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
  applyEvents(list: number, count: number, now: number): number;
  runGates(now: number): number;
  runStretch(now: number, before: number): number;
  runRound(now: number): void;
  groupIsAwake(): number;
  imposeOn(gate: number, value: Value, now: number): void;
  wake(gate: number): void;
  setBundling(wanted: boolean): void;
  setMode(bits: number, on: boolean): void;
  setFilter(line: number, filter: number, now: number): void;
  setPinFilter(filter: number): void;
  setWatched(line: number, watched: boolean): void;
  setHolding(gate: number, holding: boolean): void;
  isHolding(gate: number): number;
  projectedOf(gate: number): Value;
  drivenOf(gate: number): Value;
  filterOf(line: number): number;
  captureState(address: number, now: number, longestPath: number): void;
}

/** The arrays are views of the core's memory. */
export interface GateCore {
  readonly call: CoreFunctions;
  readonly values: Uint8Array;
  /** The same requests: a time at 2n; an argument and a count of changes at 4n + 2 and 4n + 3. */
  readonly requestTimes: Float64Array;
  readonly requestWords: Int32Array;
  /** Room for the arguments of `applyEvents`, and for the result of `captureState`. */
  readonly dueEvents: Int32Array;
  readonly captured: Float64Array;
}

/** The events that are applied in one call. */
const MOST_DUE = 1024;
/** The largest table, of a path gate. */
const TABLE_ALIGNMENT = 4 ** (TABLE_INPUTS + 1);

/** Growing would leave the views empty, so there is enough from the start. A page costs nothing until it is touched. */
function memoryFor({ gateCount, inputLines }: Circuit, checkCount: number, tableBytes: number): WebAssembly.Memory {
  const bytes = 2 ** 18 + LOAN_BYTES + 176 * gateCount + 12 * inputLines.length + 104 * checkCount + tableBytes;
  const pages = Math.min(Math.ceil(bytes / 2 ** 16), 2 ** 16);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}

export function loadCore(
  circuit: Circuit,
  delays: Delays,
  cells: CellTables | undefined,
  faultyPins: ReadonlyMap<number, readonly number[]>,
  checkCount: number,
  host: CoreHost,
): GateCore {
  const { gateCount, inputStart, inputLines, behaviour, delay } = circuit;
  const { kind, priority, cyclic, tableBase, tables: ownTables } = gatePlanOf(circuit);
  const tables = cells?.tables ?? ownTables;
  const memory = memoryFor(
    circuit,
    checkCount,
    tables.byteLength + delays.tables.byteLength + delays.fallsAndRises.byteLength,
  );
  const call = instantiate<CoreFunctions>('gates', REVISION, { env: { memory }, host: { ...host } });
  const allocate = (bytes: number): number => call.allocate(bytes) >>> 0;
  const copyIn = ({ buffer, byteOffset, byteLength }: ArrayBufferView, alignment = 1): number => {
    const address = Math.ceil(allocate(byteLength + alignment) / alignment) * alignment;
    new Uint8Array(memory.buffer, address).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  };

  const tablesAt = copyIn(tables, TABLE_ALIGNMENT);
  const [noDelaysAt, delaysAt, pathsAt] = [allocate(128), copyIn(delays.tables), copyIn(delays.fallsAndRises)];
  const valuesAt = call.allocateGates(gateCount) >>> 0;
  call.allocateLevels(copyIn(priority), gateCount, copyIn(cyclic), cyclic.length);
  for (let gate = 0; gate < gateCount; gate++) {
    const own = behaviour[gate];
    const base = kind[gate] === TABLE ? tableBase[own] : cells?.bases.get(gate);
    call.defineGate(
      gate,
      kind[gate],
      own,
      inputStart[gate + 1] - inputStart[gate],
      base === undefined ? 0 : tablesAt + base,
      kind[gate] === PATHS
        ? pathsAt + 4 * delays.pinsStart[gate]
        : delay[gate] === NO_DELAY
          ? noDelaysAt
          : delaysAt + 128 * delay[gate],
      priority[gate],
      delays.sourceBits[own],
    );
  }
  for (const [gate, pins] of faultyPins) for (const pin of pins) call.addFaultyPin(gate, pin);
  call.connectGates(copyIn(inputStart), copyIn(cells?.heardLines ?? inputLines));

  const requestsAt = call.allocateRequests() >>> 0;
  const [dueAt, capturedAt] = [allocate(4 * MOST_DUE), allocate(24 * gateCount)];
  const { buffer } = memory;
  return {
    call,
    values: new Uint8Array(buffer, valuesAt, gateCount),
    requestTimes: new Float64Array(buffer, requestsAt, 2 * gateCount + 2),
    requestWords: new Int32Array(buffer, requestsAt, 4 * gateCount + 4),
    dueEvents: new Int32Array(buffer, dueAt, MOST_DUE),
    captured: new Float64Array(buffer, capturedAt, 3 * gateCount),
  };
}
