/** Lays a circuit and its faults out in an instance of the concurrent engine's core, which is described in `assembly/`. */
import { layOutPlan, rulesOf, type SharedFunctions } from '../../logic/core-host.js';
import { PATHS, REVISION, TABLE, TRANSPARENT, WIDE } from '../../logic/core-terms.js';
import type { Delays } from '../../logic/delays.js';
import { stuckAt } from '../../logic/filters.js';
import { gatePlanOf } from '../../logic/gate-plan.js';
import {
  fanoutOf,
  mostInputsOf,
  NO_DELAY,
  remembered,
  slotGatesOf,
  type Behaviour,
  type Circuit,
} from '../../netlist/circuit.js';
import { groupByKey, IntList } from '../../netlist/int-list.js';
import { X, type Value } from '../../netlist/values.js';
import { Instance } from '../../platform/web-assembly.js';
import type { FaultSetup } from '../engine.js';

interface ConcurrentFunctions extends SharedFunctions {
  readonly mode: WebAssembly.Global;
  readonly goodValues: WebAssembly.Global;
  readonly filters: WebAssembly.Global;
  readonly reaching: WebAssembly.Global;
  readonly gone: WebAssembly.Global;
  readonly wideValues: WebAssembly.Global;
  release(address: number): void;
  allocateGates(count: number, machines: number, mostFaultsOnGate: number): void;
  allocateScatter(machines: number, mostInputs: number): void;
  defineGate(
    gate: number,
    kind: number,
    stride: number,
    behaviour: number,
    table: number,
    delays: number,
    priority: number,
    sourceBits: number,
    immediate: number,
  ): void;
  connectGates(...rows: number[]): void;
  powerUp(): void;
  finishRequests(): number;
  groupPriority(): number;
  impose(gate: number, value: Value): void;
  refilter(gate: number): void;
  setPinned(gate: number, pinned: boolean): void;
  setReporting(wanted: boolean): void;
  goodState(gate: number): Value;
  goodDue(gate: number): number;
  listsOf(gate: number): number;
  sweep(): void;
  savedGateBytes(): number;
  saveGates(address: number): void;
  restoreGates(address: number): void;
  measureLists(ofRecords: boolean, lengths: number): number;
  saveLists(ofRecords: boolean, address: number): void;
  restoreLists(ofRecords: boolean, lengths: number, address: number): void;
}

export interface ConcurrentHost {
  takeRequests(count: number): void;
  /** A line is about to take this good value and these differences. */
  hearMove(line: number, good: Value, differences: Int32Array): void;
}

/** Views of the core's memory, good until it next runs. */
interface Columns {
  /** By line. */
  readonly good: Uint8Array;
  /** By machine: its fault's filter, the value that now reaches its site, and why it has left the pass, or 0. */
  readonly filters: Uint8Array;
  readonly reaching: Uint8Array;
  readonly gone: Uint8Array;
  readonly wideValues: Uint8Array;
}

/** In place of a pin. */
const OUTPUT = -1;
/** A gate's lists, as places among the words at `listsOf`. */
const DIFFERENCES = 0;
const FAULTS = 3;
const RECORDS = 6;

/** The 32-bit cells in each of a gate's records; 0 for a gate that needs none. */
export const stridesOf = remembered((circuit: Circuit) => {
  const { kind, cyclic, priority } = gatePlanOf(circuit);
  return kind.map((own, gate) => {
    if (own === PATHS) return 8;
    return own === TABLE && circuit.delay[gate] === NO_DELAY && cyclic[priority[gate]] === 0 ? 0 : 4;
  });
});

/** From here on, a wide gate's pins are interchangeable. */
function firstAlikePin({ logic, inputCount }: Behaviour): number {
  return logic.kind === 'resolve' ? logic.weak : logic.kind === 'primitive' ? 0 : inputCount;
}

/** Each gate's own faults in compressed rows, with those of one machine together. */
function faultRowsOf({ circuit, pins }: FaultSetup, faults: Int32Array): { start: Int32Array; pairs: Int32Array } {
  const slotGates = slotGatesOf(circuit);
  const [gates, machines, places] = [new IntList(), new IntList(), new IntList()];
  const add = (gate: number, machine: number, place: number): void => {
    gates.push(gate);
    machines.push(machine);
    places.push(place);
  };
  for (let machine = 0; machine < faults.length; machine++) {
    const pin = faults[machine] >> 1;
    if (pins.driver[pin] >= 0) add(pins.driver[pin], machine, OUTPUT);
    for (let index = pins.slotStart[pin]; index < pins.slotStart[pin + 1]; index++) {
      const gate = slotGates[pins.slots[index]];
      add(gate, machine, pins.slots[index] - circuit.inputStart[gate]);
    }
  }
  const { start, items } = groupByKey(gates.toArray(), circuit.gateCount);
  const pairs = new Int32Array(2 * items.length);
  for (let index = 0; index < items.length; index++) {
    pairs[2 * index] = machines.items[items[index]] << 2;
    pairs[2 * index + 1] = places.items[items[index]];
  }
  return { start, pairs };
}

export class ConcurrentCore extends Instance<ConcurrentFunctions> {
  private readonly circuit: Circuit;
  private views: Columns | undefined;

  constructor(
    setup: FaultSetup,
    private readonly faults: Int32Array,
    delays: Delays,
    host: ConcurrentHost,
  ) {
    const { circuit, model } = setup;
    const plan = gatePlanOf(circuit);
    super('concurrent', REVISION, {
      host: {
        ...rulesOf(circuit, delays),
        takeRequests: host.takeRequests,
        evaluateWide: (behaviour: number) => plan.evaluators[behaviour]!(this.columns.wideValues),
        hearMove: (line: number, good: Value, address: number, count: number) =>
          host.hearMove(line, good, this.words.subarray(address >>> 2, (address >>> 2) + count)),
      },
    });
    this.circuit = circuit;
    this.layOut(setup, delays);
    const { filters, reaching } = this.columns;
    for (let machine = 0; machine < faults.length; machine++)
      filters[machine] = model === 'stuck-at' ? stuckAt(faults[machine] & 1) : TRANSPARENT;
    reaching.fill(X);
  }

  get columns(): Columns {
    if (this.views !== undefined && this.views.good.length > 0) return this.views;
    const { call, circuit, faults } = this;
    return (this.views = {
      good: this.view(call.goodValues.value, circuit.gateCount),
      filters: this.view(call.filters.value, faults.length),
      reaching: this.view(call.reaching.value, faults.length),
      gone: this.view(call.gone.value, faults.length),
      wideValues: this.view(call.wideValues.value, mostInputsOf(circuit)),
    });
  }

  /** Calls back with each machine that differs on a line, and its value's XOR with the good one. */
  forEachDifference(line: number, visit: (machine: number, difference: number) => void): void {
    this.forEachItem(line, DIFFERENCES, 1, (entry) => visit(entry >> 2, entry & 3));
  }

  forEachFault(gate: number, visit: (machine: number) => void): void {
    this.forEachItem(gate, FAULTS, 2, (entry) => visit(entry >> 2));
  }

  /** Calls back with each machine that has a record at the gate, its state, and when a change is due, or -1. */
  forEachRecord(gate: number, visit: (machine: number, state: Value, due: number) => void): void {
    const stride = stridesOf(this.circuit)[gate];
    this.forEachItem(gate, RECORDS, stride, (key, at) => visit(key >> 4, key & 3, this.doubles[at / 2 + 1]));
  }

  private forEachItem(gate: number, list: number, stride: number, visit: (first: number, at: number) => void): void {
    const { words } = this;
    const bounds = (this.call.listsOf(gate) >>> 2) + list;
    for (let at = words[bounds] >>> 2, end = words[bounds + 1] >>> 2; at < end; at += stride) visit(words[at], at);
  }

  private layOut(setup: FaultSetup, delays: Delays): void {
    const { call, circuit, faults } = this;
    const { gateCount, behaviour, behaviours } = circuit;
    const { kind, priority, immediate, tables, tableBase } = gatePlanOf(circuit);
    const { tablesAt, delaysOf } = layOutPlan(this, circuit, delays, tables);
    const strides = stridesOf(circuit);
    const own = faultRowsOf(setup, faults);
    let mostFaults = 0;
    for (let gate = 0; gate < gateCount; gate++)
      mostFaults = Math.max(mostFaults, own.start[gate + 1] - own.start[gate]);
    call.allocateGates(gateCount, faults.length, mostFaults);
    call.allocateScatter(faults.length, mostInputsOf(circuit));
    for (let gate = 0; gate < gateCount; gate++) {
      const index = behaviour[gate];
      const table = kind[gate] === WIDE ? firstAlikePin(behaviours[index]) : tablesAt + tableBase[index];
      const sourceBits = delays.sourceBits[index];
      call.defineGate(
        gate,
        kind[gate],
        4 * strides[gate],
        index,
        table,
        delaysOf(gate),
        priority[gate],
        sourceBits,
        immediate[gate],
      );
    }
    const { start, targets } = fanoutOf(circuit);
    const rows = [circuit.inputStart, circuit.inputLines, start, targets, own.start, own.pairs];
    call.connectGates(...rows.map((row) => this.copyIn(row)));
  }
}
