/** Runs the good circuit and all faulty machines in one pass on the kernel, step for step as `LogicSimulator` would. */
import { Executive } from '../../kernel/executive.js';
import { Delays } from '../../logic/delays.js';
import { initialState } from '../../logic/gate-plan.js';
import { RepeatWatch, stepBound } from '../../logic/repeat-watch.js';
import { GATE_PHASE } from '../../logic/simulator.js';
import { inputsOf } from '../../netlist/circuit.js';
import { cyclesAmong, feedbackOf } from '../../netlist/feedback.js';
import { X, type Value } from '../../netlist/values.js';
import { tickOf } from '../../netlist/vector-player.js';
import type { FaultSetup } from '../engine.js';
import { Differences } from './differences.js';
import { StatefulGates } from './stateful-gates.js';

/** In `gone`. An ejected machine would not settle, and is left to be simulated alone. */
export const DROPPED = 1;
export const EJECTED = 2;

/** So many instants of one wait are allowed to the good circuit, however short its delays. */
const GOOD_INSTANTS = 10_000;

/** Thrown when the good circuit itself will not settle, so that no machine can go on in step with it. */
export class GoodCircuitUnsettled extends Error {}

export class Machines {
  readonly executive = new Executive();
  readonly lines: Differences;
  readonly stateful: StatefulGates;
  readonly gone: Uint8Array;
  private readonly delays: Delays;
  private readonly batch: Int32Array;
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
    this.lines = new Differences(setup, faults);
    this.stateful = new StatefulGates(this.lines, this.executive, this.delays);
    this.gone = new Uint8Array(faults.length);
    this.batch = new Int32Array(circuit.gateCount);
    this.hasFeedback = feedbackOf(circuit).length > 0;
    this.subcycleLimit = this.lines.plan.immediate.reduce((count, immediate) => count + 2 * (1 - immediate), 64);
    this.executive.addPhase({ order: GATE_PHASE, run: () => this.runGates() });
  }

  powerUp(initial: Value | undefined): void {
    const { lines, stateful } = this;
    for (const gate of lines.plan.storage) {
      stateful.impose(gate, initialState(lines.circuit, gate, initial));
      stateful.holding[gate] = +(stateful.goodState(gate) !== X);
    }
    this.wakeAll();
    for (let level; (level = lines.queue.firstPriority()) >= 0;) {
      for (let index = 0, count = lines.queue.take(level, this.batch); index < count; index++)
        this.runGate(this.batch[index]);
    }
    stateful.poweringUp = false;
    stateful.refreshing = true;
    this.wakeAll();
    this.executive.requestSubcycle();
  }

  runUntilQuiet(): void {
    const { executive, delays } = this;
    const bound = stepBound(this.lines.circuit);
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

  /** Takes the machines that are gone out of every list. */
  sweep(): void {
    const { lines, stateful, gone } = this;
    for (let gate = 0; gate < lines.circuit.gateCount; gate++) {
      if (lines.lists.length[gate] > 0) lines.lists.sweep(gate, 1, 2, gone);
      if (lines.faults.length[gate] > 0) lines.faults.sweep(gate, 2, 0, gone);
      if (stateful.records.length[gate] > 0) stateful.records.sweep(gate, stateful.stride[gate], 4, gone);
    }
  }

  private wakeAll(): void {
    for (let gate = 0; gate < this.lines.circuit.gateCount; gate++) this.lines.queue.wake(gate);
  }

  private runGate(gate: number): void {
    if (this.stateful.stride[gate] === 0) this.lines.evaluatePlain(gate);
    else if (this.stateful.evaluate(gate)) this.stateful.publish(gate);
  }

  private runGates(): void {
    const { batch, executive } = this;
    const { queue, plan } = this.lines;
    for (let level; (level = queue.firstPriority()) >= 0;) {
      if (plan.cyclic[level] === 1) this.runGroup(level);
      else for (let index = 0, count = queue.take(level, batch); index < count; index++) this.runGate(batch[index]);
    }
    this.stateful.refreshing = false;
    if (this.hasFeedback && executive.subcycle % this.subcycleLimit === 0) this.ejectPending(executive.now);
  }

  /** Gives the good circuit's changes to `watch`, if there is one. True if it had any. */
  private runRound(level: number, watch?: RepeatWatch): boolean {
    const { batch, stateful, lines } = this;
    const count = lines.queue.take(level, batch);
    let goodMoved = false;
    for (let index = 0; index < count; index++) stateful.evaluate(batch[index]);
    for (let index = 0; index < count; index++) {
      const gate = batch[index];
      const before = lines.good[gate];
      stateful.publish(gate);
      if (lines.good[gate] === before) continue;
      goodMoved = true;
      watch?.note(gate, before, lines.good[gate]);
    }
    return goodMoved;
  }

  private runGroup(level: number): void {
    const { start, end } = this.lines.queue;
    const patience = 32 + 2 * (start[level + 1] - start[level]);
    for (let round = 1; end[level] > start[level]; round++) {
      if (round % patience !== 0) {
        this.runRound(level);
        continue;
      }
      const moved = (this.stateful.moved = new Set());
      const goodMoved = this.runRound(level);
      this.stateful.moved = undefined;
      if (goodMoved) this.finishGoodGroup(level);
      else this.eject(moved);
    }
  }

  /** The good circuit is still moving: the machines that differ in the group leave, and the rest follow it. */
  private finishGoodGroup(level: number): void {
    const { lines, stateful } = this;
    const { circuit, queue, lists, faults } = lines;
    const members = [...lines.plan.priority.keys()].filter((gate) => lines.plan.priority[gate] === level);
    const involved = new Set<number>();
    for (const gate of members) {
      stateful.forEachRecord(gate, (machine) => involved.add(machine));
      for (let index = 0; index < faults.length[gate]; index += 2)
        involved.add(faults.data[faults.start[gate] + index]);
      for (const line of inputsOf(circuit, gate)) {
        for (let index = 0; index < lists.length[line]; index++)
          involved.add(lists.data[lists.start[line] + index] >> 2);
      }
    }
    this.eject(involved);
    const startWatch = (): RepeatWatch =>
      new RepeatWatch(() => members.map((gate) => lines.good[gate]), stepBound(circuit) / 8);
    for (let watch = startWatch(); queue.end[level] > queue.start[level];) {
      this.runRound(level, watch);
      const outcome = watch.step();
      if (outcome === 'bound') throw new GoodCircuitUnsettled();
      if (outcome === undefined) continue;
      for (const gate of cyclesAmong(circuit, [...watch.changed.keys()]).flat()) {
        stateful.pinned[gate] = 1;
        stateful.impose(gate, X);
      }
      this.onSharedLoop();
      watch = startWatch();
    }
    for (const gate of members) stateful.pinned[gate] = 0;
  }

  private goodIsDue(time: number): boolean {
    for (let gate = 0; gate < this.lines.circuit.gateCount; gate++)
      if ((this.stateful.goodDue(gate) ?? NaN) <= time) return true;
    return false;
  }

  /** Ejects the machines that have a change due by then. */
  private ejectPending(time: number): void {
    if (this.goodIsDue(time)) throw new GoodCircuitUnsettled();
    const pending = new Set<number>();
    for (let gate = 0; gate < this.lines.circuit.gateCount; gate++) {
      this.stateful.forEachRecord(gate, (machine, _, due) => (due ?? NaN) <= time && pending.add(machine));
    }
    this.eject(pending);
  }

  private eject(machines: Iterable<number>): void {
    for (const machine of machines) this.gone[machine] ||= EJECTED;
    this.sweep();
  }
}
