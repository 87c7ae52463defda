import { Executive } from '../kernel/executive.js';
import type { Circuit } from '../netlist/circuit.js';
import { feedbackOf } from '../netlist/feedback.js';
import { pinSlotsOf, type PinWiring } from '../netlist/netlist.js';
import { X, type Value } from '../netlist/values.js';
import { TRANSPARENT } from './core-terms.js';
import { sharesBus, slowToLeave, stuckAt } from './filters.js';
import { GateNetwork, type LineListener } from './gate-network.js';
import { LoopGuard, LoopStop, type CaughtLoop } from './loop-guard.js';

/** Where the gates run among the executive's phases. */
export const GATE_PHASE = 100;

/** Only after so many steps does the guard start to look for a repeat. */
const UNWATCHED_ROUNDS = 32;
const UNWATCHED_SUBCYCLES = 16;
const UNWATCHED_INSTANTS = 1000;

/** One fault, on a pin that is stuck at `value`, or slow to leave it. */
export interface InjectedFault {
  readonly pins: PinWiring;
  readonly pin: number;
  readonly value: Value;
  readonly transition: boolean;
}

export interface SimulatorOptions {
  /** Femtoseconds in one unit of the executive's time; the circuit's precision by default. */
  readonly tick?: number;
  /** The state of all storage at the start. */
  readonly initial?: Value;
  /** `stop` throws a `LoopStop`, and is the default. */
  readonly onLoop?: 'stop' | 'x';
  /** Hears of each loop that is set to X. */
  readonly onLoopSetToX?: (loop: CaughtLoop) => void;
  readonly fault?: InjectedFault;
  /** 1 for each line inside a cell that nobody will look at. The logic of such lines may be folded away. */
  readonly hidden?: Uint8Array;
  /** The most timing checks that will be made. */
  readonly checkCount?: number;
}

/** Simulates one circuit, event by event, on an executive that other processes may share. */
export class LogicSimulator {
  /** The value of each line. */
  readonly values: Uint8Array;
  readonly tick: number;
  readonly executive: Executive;
  readonly network: GateNetwork;
  private readonly guard: LoopGuard | undefined;
  private readonly listeners = new Map<number, readonly LineListener[]>();
  private readonly fault: InjectedFault | undefined;
  private reachedFault: Value = X;
  private alarm: { time: number; ring: () => void } | undefined;
  private starting = true;
  private subcyclesWatched = false;

  constructor(
    readonly circuit: Circuit,
    shared?: Executive,
    {
      tick = circuit.precision,
      initial,
      onLoop = 'stop',
      onLoopSetToX,
      fault,
      hidden,
      checkCount = 0,
    }: SimulatorOptions = {},
  ) {
    const executive = (this.executive = shared ?? new Executive());
    const network = (this.network = new GateNetwork(circuit, executive, {
      tick,
      faultySlots: fault ? [...pinSlotsOf(fault.pins, fault.pin)] : [],
      hidden: fault ? undefined : hidden,
      checkCount,
    }));
    this.tick = tick;
    this.values = network.values;
    this.fault = fault;
    if (fault && !fault.transition) this.setFaultFilter(stuckAt(fault.value));
    network.powerUp(initial);

    const caught = (loops: CaughtLoop[]): void => {
      if (onLoop === 'stop') throw new LoopStop(loops);
      for (const loop of loops) onLoopSetToX?.(loop);
    };
    if (feedbackOf(circuit).length > 0) {
      this.guard = new LoopGuard(network, (all) => this.markWatched(all), caught);
      this.markWatched(false);
    } else if (shared === undefined) network.borrowLists();
    network.listener = (line, from, to) => {
      this.guard?.note(line, from, to);
      const listeners = this.listeners.get(line);
      if (listeners !== undefined) for (const listener of listeners) listener(line, from, to);
    };
    executive.addPhase({ order: GATE_PHASE, run: () => this.runGates() });
    executive.requestSubcycle();
  }

  /** Drives `circuit.inputs[input]` from now on. */
  setInput(input: number, value: Value): void {
    const gate = this.circuit.inputs[input];
    if (this.network.stateOf(gate) === value) return;
    this.network.impose(gate, value);
    this.touched();
  }

  /** Sets a storage gate's state and output, with no delay. Its asynchronous pins still have the last word. */
  setState(gate: number, value: Value): void {
    const { network } = this;
    network.impose(gate, value);
    network.refresh(gate, this.starting);
    this.touched();
  }

  /** Holds a line at a value whatever drives it; undefined lets it go. */
  force(line: number, value: Value | undefined): void {
    this.network.setFilter(line, value === undefined ? TRANSPARENT : stuckAt(value));
    this.touched();
  }

  /** Calls back on each change of a line, as it happens. The result stops that. */
  watch(line: number, listener: LineListener): () => void {
    this.listeners.set(line, [...(this.listeners.get(line) ?? []), listener]);
    this.network.setWatched(line, true);
    return () => {
      const others = this.listeners.get(line)!.filter((other) => other !== listener);
      this.listeners.set(line, others);
    };
  }

  /** From the next change on, unknown controls act on the initial states as on any other. */
  endStartUp(): void {
    if (!this.starting) return;
    const { network } = this;
    this.starting = false;
    for (const gate of network.plan.storage) {
      if (!network.isHolding(gate)) continue;
      network.refresh(gate, false);
      this.executive.requestSubcycle();
    }
  }

  /** See `StimulusTarget`. */
  endCycle(): void {
    this.endStartUp();
    const { fault } = this;
    if (!fault?.transition) return;
    const line = fault.pins.line[fault.pin];
    this.reachedFault = fault.pins.driver[fault.pin] < 0 ? this.values[line] : this.network.drivenBy(line);
  }

  beginCycle(fresh: boolean): void {
    const { fault } = this;
    if (!fault?.transition) return;
    const onBus = sharesBus(this.circuit, fault.pins.driver[fault.pin]);
    this.setFaultFilter(fresh ? TRANSPARENT : slowToLeave(fault.value, this.reachedFault, onBus));
    this.touched();
  }

  /** Runs until nothing is pending, and moves on to the time of the next step. */
  runUntilQuiet(): void {
    const { executive, guard } = this;
    const quietBy = executive.now + this.network.delays.longestRipple;
    let suspicious = false;
    // With nothing to watch for, the instants need not come one at a time.
    if (guard === undefined && this.alarm === undefined) executive.runAllBefore(Infinity);
    for (let instants = 1; executive.nextTime() < Infinity; instants++) {
      this.runInstant();
      suspicious = instants > UNWATCHED_INSTANTS || executive.now > quietBy;
      if (suspicious && executive.nextTime() < Infinity) guard?.step('instant');
    }
    if (suspicious) guard?.finish('instant');
    this.advanceTo(this.network.delays.nextStep(executive.now));
  }

  /** Runs every instant before `time`, and leaves the clock there. */
  runBefore(time: number): void {
    while (this.alarm !== undefined && this.executive.nextTime() < time) this.runInstant();
    this.advanceTo(time);
  }

  /** Calls back once all that happens up to `time` has happened. Unlike an event, it keeps no circuit from being quiet. */
  beforePassing(time: number, ring: () => void): void {
    this.alarm = { time, ring };
  }

  private advanceTo(time: number): void {
    this.ringAlarmBefore(time);
    this.executive.runBefore(time);
  }

  private runInstant(): void {
    this.ringAlarmBefore(this.executive.nextTime());
    this.executive.runInstant();
  }

  private ringAlarmBefore(time: number): void {
    const { alarm } = this;
    if (alarm === undefined || time <= alarm.time) return;
    this.alarm = undefined;
    alarm.ring();
  }

  private setFaultFilter(filter: number): void {
    const driver = this.fault!.pins.driver[this.fault!.pin];
    if (driver >= 0) this.network.setFilter(driver, filter);
    else this.network.setPinFilter(filter);
  }

  private touched(): void {
    this.executive.requestSubcycle();
    if (this.subcyclesWatched) this.guard!.forget('subcycle');
  }

  private markWatched(all: boolean): void {
    for (let line = 0; line < this.circuit.gateCount; line++) this.network.setWatched(line, all);
    for (const line of [...this.listeners.keys(), ...this.guard!.feeders]) this.network.setWatched(line, true);
  }

  private runGates(): void {
    const { network, guard, executive } = this;
    while (!network.runGates()) this.runGroup();
    if (guard === undefined || executive.subcycle <= UNWATCHED_SUBCYCLES) return;
    if (executive.list.firstTime() === executive.now) {
      this.subcyclesWatched ||= executive.stalled;
      if (this.subcyclesWatched) guard.step('subcycle');
    } else if (this.subcyclesWatched) {
      this.subcyclesWatched = false;
      guard.finish('subcycle');
    }
  }

  private runGroup(): void {
    let rounds = 0;
    while (this.network.groupIsAwake) {
      if (rounds++ > UNWATCHED_ROUNDS) this.guard!.step('round');
      this.network.runRound();
    }
    if (rounds > UNWATCHED_ROUNDS) this.guard!.finish('round');
  }
}
