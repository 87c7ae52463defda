import { inputsOf } from '../netlist/circuit.js';
import { cyclesAmong, feedbackOf } from '../netlist/feedback.js';
import { X, type Value } from '../netlist/values.js';
import { stuckAt } from './filters.js';
import type { GateNetwork } from './gate-network.js';
import { RepeatWatch, stepBound, type LineChange } from './repeat-watch.js';

/** What a step is: a round of one group, a subcycle of one instant, or an instant of a wait for quiet. */
export type LoopScale = 'round' | 'subcycle' | 'instant';

/** A loop caught in the act, in terms of lines. */
export interface CaughtLoop {
  readonly scale: LoopScale;
  /** A state repeated. Else the bound was passed. */
  readonly proved: boolean;
  /** The period if proved, else the bound. */
  readonly steps: number;
  /** In ticks. */
  readonly time: number;
  readonly lines: readonly number[];
  /** The latest changes on the lines that feed it from outside. */
  readonly causes: readonly LineChange[];
  readonly history: RepeatWatch['history'];
  /** The values of all lines, as it was caught. */
  readonly values: Uint8Array;
}

/** Thrown out of a run that stops at a loop. */
export class LoopStop extends Error {
  override readonly name = 'LoopStop';

  constructor(readonly loops: readonly CaughtLoop[]) {
    super('the circuit loops');
  }
}

/** Watches a run that is taking suspiciously many steps, and stops it or sets the loop to X. */
export class LoopGuard {
  /** The lines that feed any feedback from outside it; the owner passes their changes to `note`. */
  readonly feeders = new Set<number>();
  private readonly lastChanges = new Map<number, LineChange & { time: number }>();
  private readonly watches = new Map<LoopScale, RepeatWatch>();
  private readonly pinned = new Map<LoopScale, { line: number; filter: number }[]>();

  constructor(
    private readonly network: GateNetwork,
    /** Called when every line must be watched, or no longer need be. */
    private readonly watchAll: (all: boolean) => void,
    /** Returns, for the loops to be set to X, or throws. */
    private readonly caught: (loops: CaughtLoop[]) => void,
  ) {
    const { circuit } = network;
    for (const group of feedbackOf(circuit))
      for (const gate of group) for (const line of inputsOf(circuit, gate)) this.feeders.add(line);
  }

  note(line: number, from: Value, to: Value): void {
    if (this.feeders.has(line)) this.lastChanges.set(line, { line, from, to, time: this.network.executive.now });
    if (this.watches.size > 0) for (const watch of this.watches.values()) watch.note(line, from, to);
  }

  /** Call after each step, once there have been suspiciously many. */
  step(scale: LoopScale): void {
    const { network } = this;
    const watch = this.watches.get(scale);
    if (watch === undefined) {
      if (this.watches.size === 0) this.watchAll(true);
      this.watches.set(scale, new RepeatWatch(() => network.captureState(), stepBound(network.circuit)));
      return;
    }
    const outcome = watch.step();
    if (outcome === undefined) return;
    this.forget(scale);
    const changed = [...watch.changed.keys()];
    const cycles = cyclesAmong(network.circuit, changed);
    const values = network.values.slice();
    const loops = (cycles.length > 0 ? cycles : [changed]).map((lines) => ({
      scale,
      proved: outcome === 'repeated',
      steps: outcome === 'repeated' ? watch.steps : stepBound(network.circuit),
      time: network.executive.now,
      lines,
      causes: this.causesOf(lines, watch.changed),
      history: watch.history,
      values,
    }));
    this.caught(loops);
    // Held at X until the rest has settled, so that no table can start the loop again.
    const pinned = this.pinned.get(scale) ?? [];
    this.pinned.set(scale, pinned);
    for (const line of loops.flatMap(({ lines }) => lines)) {
      pinned.push({ line, filter: network.filterOf(line) });
      network.setFilter(line, stuckAt(X));
      network.impose(line, X);
    }
    network.executive.requestSubcycle();
  }

  /** Drops what was seen so far: the steps have ended, or something outside the circuit has had a hand in them. */
  forget(scale: LoopScale): void {
    if (this.watches.delete(scale) && this.watches.size === 0) this.watchAll(false);
  }

  /** Call when the steps have ended. */
  finish(scale: LoopScale): void {
    this.forget(scale);
    for (const { line, filter } of this.pinned.get(scale) ?? []) {
      this.network.impose(line, X);
      this.network.setFilter(line, filter);
    }
    this.pinned.delete(scale);
  }

  private causesOf(lines: readonly number[], changing: ReadonlyMap<number, Value>): LineChange[] {
    const feeding = new Set(lines.flatMap((gate) => [...inputsOf(this.network.circuit, gate)]));
    const changes = [...feeding].flatMap((line) => (changing.has(line) ? [] : (this.lastChanges.get(line) ?? [])));
    const latest = changes.reduce((most, { time }) => Math.max(most, time), -1);
    return changes.filter(({ time }) => time === latest).map(({ line, from, to }) => ({ line, from, to }));
  }
}
