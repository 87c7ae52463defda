import { LOADING, REFRESHING, TRANSPARENT } from '../../logic/core-terms.js';
import { sharesBus, slowToLeave } from '../../logic/filters.js';
import { gatePlanOf } from '../../logic/gate-plan.js';
import { slotGatesOf } from '../../netlist/circuit.js';
import type { StimulusTarget } from '../../netlist/stimulus.js';
import { X } from '../../netlist/values.js';
import type { FaultSetup, Verdicts } from '../engine.js';
import { ActivityRecorder } from './activity.js';
import { stridesOf } from './core.js';
import { Machines } from './machines.js';
import { narrowPass, restoreGates, saveGates, type SavedPass } from './saved-pass.js';
import type { Scorer } from './scorer.js';

/** Plays a stimulus into all machines at once. */
export class ConcurrentPass implements StimulusTarget {
  readonly machines: Machines;
  private readonly activity: ActivityRecorder;
  /** By machine, what reached its site when the last cycle ended. */
  private readonly reached: Uint8Array;
  private starting = true;

  constructor(
    private readonly setup: FaultSetup,
    private readonly faults: Int32Array,
    private readonly scorer: Scorer,
    verdicts: Verdicts,
    saved?: SavedPass,
    part?: Int32Array,
  ) {
    this.machines = new Machines(setup, faults, () => faults.forEach((_, machine) => scorer.loops(machine)));
    this.activity = new ActivityRecorder(setup, verdicts.activity);
    this.reached = new Uint8Array(faults.length).fill(X);
    if (saved) this.restore(part ? narrowPass(saved, part, stridesOf(setup.circuit)) : saved);
    else this.machines.powerUp(setup.initial);
  }

  drive(inputs: Uint8Array): void {
    const { core, executive } = this.machines;
    const gates = this.setup.circuit.inputs;
    for (let input = 0; input < inputs.length; input++)
      if (core.call.goodState(gates[input]) !== inputs[input]) core.call.impose(gates[input], inputs[input]);
    executive.requestSubcycle();
  }

  load(states: Uint8Array): void {
    const { call } = this.machines.core;
    this.setup.circuit.flipFlops.forEach((gate, index) => {
      call.impose(gate, states[index]);
      this.refresh(gate, this.starting);
    });
    call.setMode(LOADING, true);
  }

  wait(time?: number): void {
    const { core, executive } = this.machines;
    if (time === undefined) this.machines.runUntilQuiet();
    else executive.runBefore(time);
    core.call.setMode(LOADING, false);
    this.activity.afterWait(core.columns.good);
  }

  settle(): void {
    const { executive } = this.machines;
    if (executive.nextTime() === executive.now) executive.runInstant();
  }

  readOutputs(expected?: Uint8Array): void {
    const { scorer } = this;
    const { core } = this.machines;
    const { good } = core.columns;
    this.setup.observed.forEach((line, point) => {
      if (scorer.shows(point, good[line], expected))
        core.forEachDifference(line, (machine, difference) => scorer.differs(machine, point, difference ^ good[line]));
    });
  }

  readStates(expected?: Uint8Array): void {
    const { core } = this.machines;
    this.setup.circuit.flipFlops.forEach((gate, index) => {
      const point = this.setup.observed.length + index;
      const good = core.call.goodState(gate);
      if (!this.scorer.shows(point, good, expected)) return;
      core.forEachRecord(gate, (machine, state) => state !== good && this.scorer.differs(machine, point, state));
    });
  }

  beginCycle(fresh: boolean): void {
    const { circuit, pins, model } = this.setup;
    if (model !== 'transition') return;
    if (fresh) this.activity.beginFreshCycle();
    const { core, executive } = this.machines;
    const slotGates = slotGatesOf(circuit);
    for (let machine = 0; machine < this.faults.length; machine++) {
      const { gone, filters } = core.columns;
      if (gone[machine] !== 0) continue;
      const pin = this.faults[machine] >> 1;
      const driver = pins.driver[pin];
      const filter = fresh
        ? TRANSPARENT
        : slowToLeave(this.faults[machine] & 1, this.reached[machine], sharesBus(circuit, driver));
      if (filter === filters[machine]) continue;
      filters[machine] = filter;
      if (driver >= 0) core.call.refilter(driver);
      for (let index = pins.slotStart[pin]; index < pins.slotStart[pin + 1]; index++)
        core.call.wake(slotGates[pins.slots[index]]);
    }
    executive.requestSubcycle();
  }

  endCycle(): void {
    const { columns, call } = this.machines.core;
    if (this.setup.model === 'transition') this.reached.set(columns.reaching);
    this.activity.endCycle(columns.good);
    if (!this.starting) return;
    this.starting = false;
    for (const gate of gatePlanOf(this.setup.circuit).storage) if (call.isHolding(gate)) this.refresh(gate, false);
  }

  save(): SavedPass {
    const { core, executive } = this.machines;
    return {
      now: executive.now,
      starting: this.starting,
      refreshing: (core.call.mode.value & REFRESHING) !== 0,
      byMachine: this.columnsByMachine().map((bytes) => bytes.slice()),
      lastValues: this.activity.before.slice(),
      ...saveGates(core, this.setup.circuit.gateCount),
    };
  }

  private restore(saved: SavedPass): void {
    const { core, bridge, executive } = this.machines;
    executive.runBefore(saved.now);
    this.starting = saved.starting;
    core.call.setMode(REFRESHING, saved.refreshing);
    this.columnsByMachine().forEach((bytes, index) => bytes.set(saved.byMachine[index]));
    this.activity.before.set(saved.lastValues);
    restoreGates(core, saved);
    bridge.takeRequests(core.call.finishRequests());
    core.call.sweep();
    executive.requestSubcycle();
  }

  private columnsByMachine(): Uint8Array[] {
    const { filters, reaching, gone } = this.machines.core.columns;
    return [filters, reaching, gone, this.reached];
  }

  private refresh(gate: number, holding: boolean): void {
    const { core, executive } = this.machines;
    core.call.setHolding(gate, holding);
    core.call.setMode(REFRESHING, true);
    core.call.wake(gate);
    executive.requestSubcycle();
  }
}
