/** The gates of one circuit on one executive. They run in the core, which is described in `assembly/`. */
import type { Executive } from '../kernel/executive.js';
import { mostInputsOf, slotGatesOf, type Circuit } from '../netlist/circuit.js';
import { addTo } from '../netlist/multimap.js';
import type { Value } from '../netlist/values.js';
import type { Instance } from '../platform/web-assembly.js';
import { cellTablesOf } from './cell-tables.js';
import { EventBridge, imposeInitialStates } from './core-host.js';
import { LOADING, REFRESHING, TRANSPARENT } from './core-terms.js';
import { Delays } from './delays.js';
import { filtered } from './filters.js';
import { loadCore, type CheckFunctions, type CoreFunctions } from './gate-core.js';
import { gatePlanOf, type GatePlan } from './gate-plan.js';

export type LineListener = (line: number, from: Value, to: Value) => void;

/** What the core asks of whoever makes the timing checks. */
export interface CheckListener {
  evaluateCondition(condition: number): Value;
  keepEarlier(tracker: number): void;
  suspect(tracker: number): void;
}

export interface NetworkOptions {
  readonly tick: number;
  readonly faultySlots: readonly number[];
  /** Marks the lines that nobody will look at; see `cell-tables.ts`. */
  readonly hidden: Uint8Array | undefined;
  /** Room is kept for so many timing checks. */
  readonly checkCount: number;
}

export class GateNetwork {
  /** What the readers of each line see. */
  readonly values: Uint8Array;
  readonly plan: GatePlan;
  readonly delays: Delays;
  /** Hears of the lines that are watched. */
  listener: LineListener = () => {};
  private readonly core: Instance<CoreFunctions>;
  private readonly call: CoreFunctions;
  private readonly bridge: EventBridge;
  /** Room for the result of `captureState`. */
  private readonly capturedAt: number;
  private checker: CheckListener | undefined;
  private bundling = true;
  private readonly faultyPins = new Map<number, number[]>();
  private pinFilter = TRANSPARENT;
  private readonly gathered: Uint8Array;

  constructor(
    readonly circuit: Circuit,
    readonly executive: Executive,
    { tick, faultySlots, hidden, checkCount }: NetworkOptions,
  ) {
    for (const slot of faultySlots) {
      const gate = slotGatesOf(circuit)[slot];
      addTo(this.faultyPins, gate, slot - circuit.inputStart[gate]);
    }
    this.plan = gatePlanOf(circuit);
    this.delays = new Delays(circuit, tick);
    this.gathered = new Uint8Array(mostInputsOf(circuit));
    const cells = hidden && cellTablesOf(circuit, hidden);
    // Within a stretch the executive's clock lags, so it is set before anyone can read it.
    const { core, values } = loadCore(circuit, this.delays, cells, this.faultyPins, checkCount, {
      hearChange: (line, from, to, now) => {
        executive.now = now;
        this.listener(line, from, to);
      },
      keepEarlier: (tracker, now) => {
        executive.now = now;
        this.checker!.keepEarlier(tracker);
      },
      suspect: (tracker, now) => {
        executive.now = now;
        this.checker!.suspect(tracker);
      },
      evaluateCondition: (condition) => this.checker!.evaluateCondition(condition),
      evaluateWide: (gate) => this.evaluateWide(gate),
      takeRequests: (count) => this.bridge.takeRequests(count),
    });
    this.core = core;
    this.call = core.call;
    this.values = values;
    // Only a listener that changes lines can make a gate ask for two events in one call, and none does within a stretch.
    this.bridge = new EventBridge(core, executive, circuit.gateCount + 1);
    this.capturedAt = core.allocate(24 * circuit.gateCount);
  }

  /**
   * Lets the core run stretches of instants by itself, if the circuit has no groups. It is for an executive that has no
   * other phase, and for listeners that change no line and schedule only into the privileged slot of the present time.
   */
  borrowLists(): void {
    if (this.plan.cyclic.includes(1)) return;
    let requests = 0;
    this.executive.lendTo({
      buffer: this.values.buffer,
      address: this.call.LOAN.value,
      run: (now, before) => void (requests = this.call.runStretch(now, before)),
      finish: () => this.bridge.takeRequests(requests),
    });
  }

  /** Gives the functions that lay the checks out. */
  attachChecker(checker: CheckListener): CheckFunctions {
    this.checker = checker;
    return this.call;
  }

  /** The line changes that were cancelled before they came up. */
  get cancelledCount(): number {
    return this.call.cancelled.value;
  }

  /** Settles with every input at X, and wakes every gate for time 0. */
  powerUp(initial: Value | undefined): void {
    imposeInitialStates(this.call, this.circuit, initial, (gate, state) => this.impose(gate, state));
    this.call.powerUp(this.executive.now);
  }

  /** Runs the woken gates by priority. False if it stops at a group, which is then to be run by `runRound`. */
  runGates(): boolean {
    const { call, executive } = this;
    // Whoever traces or counts events wants to see each change.
    if (this.bundling !== executive.table.isNormal) call.setBundling((this.bundling = !this.bundling));
    return this.bridge.runGates();
  }

  get groupIsAwake(): boolean {
    return this.call.groupIsAwake() === 1;
  }

  /** One round of that group: all evaluate, then all update. */
  runRound(): void {
    this.call.runRound(this.executive.now);
  }

  /** What a gate last worked out; for storage, its state. */
  stateOf(gate: number): Value {
    return this.call.projectedOf(gate);
  }

  /** What has come through a gate's delay, before any fault or force. */
  drivenBy(gate: number): Value {
    return this.call.drivenOf(gate);
  }

  /** Sets a gate's output and state at once, dropping any pending change. */
  impose(gate: number, value: Value): void {
    this.call.imposeOn(gate, value, this.executive.now);
  }

  /** Has storage obey the levels on its pins. While `holding`, it keeps its state against unknown controls. */
  refresh(gate: number, holding: boolean): void {
    this.call.setHolding(gate, holding);
    this.call.wake(gate);
    this.call.setMode(REFRESHING, true);
  }

  isHolding(gate: number): boolean {
    return this.call.isHolding(gate) === 1;
  }

  /** While they are being loaded, flip-flops ignore their clocks. */
  setLoading(loading: boolean): void {
    this.call.setMode(LOADING, loading);
  }

  filterOf(line: number): number {
    return this.call.filterOf(line);
  }

  setFilter(line: number, filter: number): void {
    this.call.setFilter(line, filter, this.executive.now);
  }

  /** Sets the filter on the faulty slots. */
  setPinFilter(filter: number): void {
    this.call.setPinFilter((this.pinFilter = filter));
    for (const gate of this.faultyPins.keys()) this.call.wake(gate);
  }

  setWatched(line: number, watched: boolean): void {
    this.call.setWatched(line, watched);
  }

  /** All that decides the future, with times counted from now. */
  captureState(): Float64Array {
    const { capturedAt } = this;
    this.call.captureState(capturedAt, this.executive.now, this.delays.longestPath);
    return this.core.doubles.slice(capturedAt / 8, capturedAt / 8 + 3 * this.values.length);
  }

  private evaluateWide(gate: number): Value {
    const { gathered, values } = this;
    const { inputStart, inputLines, behaviour } = this.circuit;
    const first = inputStart[gate];
    for (let slot = first; slot < inputStart[gate + 1]; slot++) gathered[slot - first] = values[inputLines[slot]];
    const faulty = this.faultyPins.get(gate);
    if (faulty !== undefined) for (const pin of faulty) gathered[pin] = filtered(this.pinFilter, gathered[pin]);
    return this.plan.evaluators[behaviour[gate]]!(gathered);
  }
}
