import { TRANSPARENT } from '../../logic/core-terms.js';
import { sharesBus, slowToLeave } from '../../logic/filters.js';
import { slotGatesOf } from '../../netlist/circuit.js';
import type { StimulusTarget } from '../../netlist/stimulus.js';
import { X } from '../../netlist/values.js';
import type { FaultSetup, Verdicts } from '../engine.js';
import { ActivityRecorder } from './activity.js';
import { Machines } from './machines.js';
import { narrowPass, type SavedPass } from './saved-pass.js';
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
    if (saved) this.restore(part ? narrowPass(saved, part, this.machines.stateful.stride) : saved);
    else this.machines.powerUp(setup.initial);
  }

  drive(inputs: Uint8Array): void {
    const { stateful, executive } = this.machines;
    for (let input = 0; input < inputs.length; input++) {
      const gate = this.setup.circuit.inputs[input];
      if (stateful.goodState(gate) !== inputs[input]) stateful.impose(gate, inputs[input]);
    }
    executive.requestSubcycle();
  }

  load(states: Uint8Array): void {
    const { stateful } = this.machines;
    this.setup.circuit.flipFlops.forEach((gate, index) => {
      stateful.impose(gate, states[index]);
      this.refresh(gate, this.starting);
    });
    stateful.loading = true;
  }

  wait(time?: number): void {
    if (time === undefined) this.machines.runUntilQuiet();
    else this.machines.executive.runBefore(time);
    this.machines.stateful.loading = false;
    this.activity.afterWait(this.machines.lines.good);
  }

  settle(): void {
    const { executive } = this.machines;
    if (executive.nextTime() === executive.now) executive.runInstant();
  }

  readOutputs(expected?: Uint8Array): void {
    const { good, lists } = this.machines.lines;
    this.setup.observed.forEach((line, point) => {
      if (!this.scorer.shows(point, good[line], expected)) return;
      for (let index = lists.start[line], end = index + lists.length[line]; index < end; index++) {
        this.scorer.differs(lists.data[index] >> 2, point, (lists.data[index] & 3) ^ good[line]);
      }
    });
  }

  readStates(expected?: Uint8Array): void {
    const { stateful } = this.machines;
    this.setup.circuit.flipFlops.forEach((gate, index) => {
      const point = this.setup.observed.length + index;
      const good = stateful.goodState(gate);
      if (!this.scorer.shows(point, good, expected)) return;
      stateful.forEachRecord(gate, (machine, state) => state !== good && this.scorer.differs(machine, point, state));
    });
  }

  beginCycle(fresh: boolean): void {
    const { circuit, pins, model } = this.setup;
    if (model !== 'transition') return;
    if (fresh) this.activity.beginFreshCycle();
    const { lines, stateful, gone, executive } = this.machines;
    const slotGates = slotGatesOf(circuit);
    for (let machine = 0; machine < this.faults.length; machine++) {
      if (gone[machine] !== 0) continue;
      const pin = this.faults[machine] >> 1;
      const driver = pins.driver[pin];
      const filter = fresh
        ? TRANSPARENT
        : slowToLeave(this.faults[machine] & 1, this.reached[machine], sharesBus(circuit, driver));
      if (filter === lines.filters[machine]) continue;
      lines.filters[machine] = filter;
      if (driver >= 0 && stateful.stride[driver] > 0) stateful.publish(driver);
      else if (driver >= 0) lines.queue.wake(driver);
      for (let index = pins.slotStart[pin]; index < pins.slotStart[pin + 1]; index++)
        lines.queue.wake(slotGates[pins.slots[index]]);
    }
    executive.requestSubcycle();
  }

  endCycle(): void {
    const { lines, stateful } = this.machines;
    this.reached.set(lines.reaching);
    this.activity.endCycle(lines.good);
    if (!this.starting) return;
    this.starting = false;
    for (const gate of lines.plan.storage) if (stateful.holding[gate] === 1) this.refresh(gate, false);
  }

  save(): SavedPass {
    const { lines, stateful, executive } = this.machines;
    return {
      now: executive.now,
      starting: this.starting,
      refreshing: stateful.refreshing,
      bytes: this.byteArrays().map((bytes) => bytes.slice()),
      queued: lines.queue.queued.slice(),
      goodRecords: stateful.goodRecords.slice(),
      records: stateful.records.save(),
      lists: lines.lists.save(),
    };
  }

  private restore(saved: SavedPass): void {
    const { lines, stateful, executive } = this.machines;
    executive.runBefore(saved.now);
    this.starting = saved.starting;
    stateful.poweringUp = false;
    stateful.refreshing = saved.refreshing;
    this.byteArrays().forEach((bytes, index) => bytes.set(saved.bytes[index]));
    stateful.goodRecords.set(saved.goodRecords);
    stateful.records.restore(saved.records);
    lines.lists.restore(saved.lists);
    saved.queued.forEach((queued, gate) => queued && lines.queue.wake(gate));
    this.machines.sweep();
    stateful.scheduleAll();
    executive.requestSubcycle();
  }

  private byteArrays(): Uint8Array[] {
    const { lines, stateful, gone } = this.machines;
    return [lines.good, lines.filters, lines.reaching, stateful.holding, gone, this.reached, this.activity.before];
  }

  private refresh(gate: number, holding: boolean): void {
    const { lines, stateful, executive } = this.machines;
    stateful.holding[gate] = +holding;
    stateful.refreshing = true;
    lines.queue.wake(gate);
    executive.requestSubcycle();
  }
}
