/** Runs the good circuit and all faulty machines in one pass on the kernel, step for step as `LogicSimulator` would. */
import { Executive } from '../../kernel/executive.js';
import { EventBridge, imposeInitialStates } from '../../logic/core-host.js';
import { Delays } from '../../logic/delays.js';
import { gatePlanOf } from '../../logic/gate-plan.js';
import { RepeatWatch, stepBound } from '../../logic/repeat-watch.js';
import { GATE_PHASE } from '../../logic/simulator.js';
import { inputsOf, remembered, type Circuit } from '../../netlist/circuit.js';
import { cyclesAmong, feedbackOf } from '../../netlist/feedback.js';
import { addTo } from '../../netlist/multimap.js';
import { X, type Value } from '../../netlist/values.js';
import { tickOf } from '../../netlist/vector-player.js';
import type { FaultSetup } from '../engine.js';
import { ConcurrentCore } from './core.js';

/** In `gone`. An ejected machine would not settle, and is left to be simulated alone. */
export const DROPPED = 1;
export const EJECTED = 2;

/** So many instants of one wait are allowed to the good circuit, however short its delays. */
const GOOD_INSTANTS = 10_000;

/** The events that the core asks for before the host must take them. */
const MOST_REQUESTS = 1024;

/** Thrown when the good circuit itself will not settle, so that no machine can go on in step with it. */
export class GoodCircuitUnsettled extends Error {}

/** The members of each group, by its priority. */
const groupsOf = remembered((circuit: Circuit) => {
  const { priority, cyclic } = gatePlanOf(circuit);
  const groups = new Map<number, number[]>();
  priority.forEach((own, gate) => cyclic[own] === 1 && addTo(groups, own, gate));
  return groups;
});

function isDue(due: number, time: number): boolean {
  return due >= 0 && due <= time;
}

export class Machines {
  readonly executive = new Executive();
  readonly core: ConcurrentCore;
  readonly bridge: EventBridge;
  private readonly circuit: Circuit;
  private readonly delays: Delays;
  /** Hears of the lines that change in a round that is watched. */
  private onMove: (line: number, good: Value, differences: Int32Array) => void = () => {};
  private readonly hasFeedback: boolean;
  private readonly subcycleLimit: number;

  constructor(
    setup: FaultSetup,
    faults: Int32Array,
    /** Called when a loop of the good circuit, and so of every machine still in the pass, is set to X. */
    private readonly onSharedLoop: () => void,
  ) {
    const { circuit } = setup;
    this.delays = new Delays(circuit, tickOf(circuit, setup.stimulus));
    this.circuit = circuit;
    this.core = new ConcurrentCore(setup, faults, this.delays, {
      takeRequests: (count) => this.bridge.takeRequests(count),
      hearMove: (line, good, differences) => this.onMove(line, good, differences),
    });
    this.bridge = new EventBridge(this.core, this.executive, MOST_REQUESTS);
    this.hasFeedback = feedbackOf(circuit).length > 0;
    this.subcycleLimit = gatePlanOf(circuit).immediate.reduce((count, immediate) => count + 2 * (1 - immediate), 64);
    this.executive.addPhase({ order: GATE_PHASE, run: () => this.runGates() });
  }

  powerUp(initial: Value | undefined): void {
    const { call } = this.core;
    imposeInitialStates(call, this.circuit, initial, call.impose);
    call.powerUp();
    this.executive.requestSubcycle();
  }

  runUntilQuiet(): void {
    const { executive, delays } = this;
    const bound = stepBound(this.circuit);
    const patience = 4 * delays.longestRipple;
    let deadline = executive.now + patience;
    for (let instants = 1; executive.runInstant(); instants++) {
      if (!this.hasFeedback || (executive.now <= deadline && instants % bound !== 0)) continue;
      // Feedback in the good circuit may go round many times and still settle, and giving up on it is costly.
      if (instants < GOOD_INSTANTS && this.goodIsDue(Infinity)) deadline = executive.now + patience;
      else {
        this.ejectPending(Infinity);
        deadline = Infinity;
      }
    }
    executive.runBefore(delays.nextStep(executive.now));
  }

  private runGates(): void {
    const { executive } = this;
    while (!this.bridge.runGates()) this.runGroup();
    if (this.hasFeedback && executive.subcycle % this.subcycleLimit === 0) this.ejectPending(executive.now);
  }

  /** Gives the good circuit's changes to `onGoodChange`, and gives back the machines whose differences have changed. */
  private watchRound(onGoodChange: (line: number, from: Value, to: Value) => void): Set<number> {
    const { core } = this;
    const moved = new Set<number>();
    this.onMove = (line, good, differences) => {
      if (good !== core.columns.good[line]) onGoodChange(line, core.columns.good[line], good);
      const after = new Set(differences);
      core.forEachDifference(
        line,
        (machine, difference) => after.delete((machine << 2) | difference) || moved.add(machine),
      );
      for (const entry of after) moved.add(entry >> 2);
    };
    core.call.setReporting(true);
    core.call.runRound(this.executive.now);
    core.call.setReporting(false);
    return moved;
  }

  private runGroup(): void {
    const { call } = this.core;
    const members = groupsOf(this.circuit).get(call.groupPriority())!;
    const patience = 34 + 2 * members.length;
    for (let round = 1; call.groupIsAwake(); round++) {
      if (round % patience !== 0) {
        call.runRound(this.executive.now);
        continue;
      }
      let goodMoved = false;
      const moved = this.watchRound(() => (goodMoved = true));
      if (goodMoved) this.finishGoodGroup(members);
      else this.eject(moved);
    }
  }

  /** The good circuit is still moving: the machines that differ in the group leave, and the rest follow it. */
  private finishGoodGroup(members: readonly number[]): void {
    const { core, circuit } = this;
    const involved = new Set<number>();
    const involve = (machine: number): void => void involved.add(machine);
    for (const gate of members) {
      core.forEachRecord(gate, involve);
      core.forEachFault(gate, involve);
      for (const line of inputsOf(circuit, gate)) core.forEachDifference(line, involve);
    }
    this.eject(involved);
    const startWatch = (): RepeatWatch =>
      new RepeatWatch(() => members.map((gate) => core.columns.good[gate]), stepBound(circuit) / 8);
    for (let watch = startWatch(); core.call.groupIsAwake();) {
      this.watchRound((line, from, to) => watch.note(line, from, to));
      const outcome = watch.step();
      if (outcome === 'bound') throw new GoodCircuitUnsettled();
      if (outcome === undefined) continue;
      for (const gate of cyclesAmong(circuit, [...watch.changed.keys()]).flat()) {
        core.call.setPinned(gate, true);
        core.call.impose(gate, X);
      }
      this.onSharedLoop();
      watch = startWatch();
    }
    for (const gate of members) core.call.setPinned(gate, false);
  }

  private goodIsDue(time: number): boolean {
    for (let gate = 0; gate < this.circuit.gateCount; gate++)
      if (isDue(this.core.call.goodDue(gate), time)) return true;
    return false;
  }

  /** Ejects the machines that have a change due by then. */
  private ejectPending(time: number): void {
    if (this.goodIsDue(time)) throw new GoodCircuitUnsettled();
    const pending = new Set<number>();
    for (let gate = 0; gate < this.circuit.gateCount; gate++)
      this.core.forEachRecord(gate, (machine, _, due) => isDue(due, time) && pending.add(machine));
    this.eject(pending);
  }

  private eject(machines: Iterable<number>): void {
    const { gone } = this.core.columns;
    for (const machine of machines) gone[machine] ||= EJECTED;
    this.core.call.sweep();
  }
}
