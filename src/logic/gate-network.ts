/** The gates of one circuit on one executive: how they start, what each kind computes, and how they are interfered with. */
import { NO_EVENT } from '../kernel/event-pool.js';
import type { Executive } from '../kernel/executive.js';
import { mostInputsOf, slotGatesOf, type Circuit } from '../netlist/circuit.js';
import { withoutEdge } from '../netlist/storage.js';
import { X, type Value } from '../netlist/values.js';
import { filtered, TRANSPARENT } from './filters.js';
import { gateLoops, type GateLoops, type SlowPaths } from './gate-loops.js';
import { initialState, INPUT, PATHS, STORAGE, WIDE } from './gate-plan.js';
import { FILTERED, GateState, WATCHED } from './gate-state.js';

export type LineListener = (line: number, from: Value, to: Value) => void;

export class GateNetwork extends GateState implements SlowPaths {
  /** Storage that is keeping its initial state against unknown controls. */
  readonly holding: Uint8Array;
  /** In this subcycle, storage obeys the levels on its pins even if none has changed. */
  refreshing = false;
  /** Flip-flops are being loaded, and ignore their clocks. */
  loading = false;
  listener: LineListener = () => {};
  readonly loops: GateLoops;
  private readonly faultyPins = new Map<number, number[]>();
  private pinFilter = TRANSPARENT;
  private readonly gathered: Uint8Array;
  private readonly batch: Int32Array;

  constructor(
    circuit: Circuit,
    readonly executive: Executive,
    tick: number,
    faultySlots: readonly number[],
    hidden?: Uint8Array,
  ) {
    const faultyGates = faultySlots.map((slot) => slotGatesOf(circuit)[slot]);
    super(circuit, tick, faultyGates, hidden);
    faultyGates.forEach((gate, index) => {
      this.faultyPins.set(gate, [...(this.faultyPins.get(gate) ?? []), faultySlots[index] - circuit.inputStart[gate]]);
    });
    this.holding = new Uint8Array(circuit.gateCount);
    this.batch = new Int32Array(circuit.gateCount);
    this.gathered = new Uint8Array(mostInputsOf(circuit));
    this.loops = gateLoops(this, executive, this);
  }

  /**
   * Settles with every input at X, as if for ever, so delays play no part. A line only ever leaves X here, so this
   * ends whatever the feedback. Then every gate is woken for time 0.
   */
  powerUp(initial: Value | undefined): void {
    const { queue, projected, plan, circuit } = this;
    for (const gate of plan.storage) {
      this.impose(gate, initialState(circuit, gate, initial));
      this.holding[gate] = +(projected[gate] !== X);
    }
    this.wakeAll();
    const { batch } = this;
    for (let level; (level = queue.firstPriority()) >= 0;) {
      for (let index = 0, count = this.queue.take(level, batch); index < count; index++) {
        const gate = batch[index];
        const word = (this.previous[gate] = this.wordOf(gate));
        if (projected[gate] !== X) continue;
        const rule = plan.rules[circuit.behaviour[gate]];
        this.impose(
          gate,
          rule ? rule.refresh(X, word, false) : this.plain[gate] ? this.tables[word] : this.evaluate(gate),
        );
      }
    }
    this.wakeAll();
    this.refreshing = true;
  }

  /** One round of a group: all evaluate, then all update. */
  runRound(level: number): void {
    const { batch } = this;
    const count = this.queue.take(level, batch);
    for (let index = 0; index < count; index++) this.projected[batch[index]] = this.evaluate(batch[index]);
    for (let index = 0; index < count; index++) this.loops.show(batch[index], this.projected[batch[index]]);
  }

  /** Sets a gate's output and state at once, dropping any pending change. */
  impose(gate: number, value: Value): void {
    if (this.pending[gate] !== NO_EVENT) this.executive.cancel(this.pending[gate]);
    this.pending[gate] = NO_EVENT;
    this.projected[gate] = value;
    this.loops.show(gate, value);
  }

  filterOf(line: number): number {
    return this.filters[line];
  }

  setFilter(line: number, filter: number): void {
    this.filters[line] = filter;
    this.special[line] = (this.special[line] & WATCHED) | (filter === TRANSPARENT ? 0 : FILTERED);
    this.loops.show(line, this.driven[line]);
  }

  /** Sets the filter on the faulty slots. */
  setPinFilter(filter: number): void {
    this.pinFilter = filter;
    for (const gate of this.faultyPins.keys()) this.queue.wake(gate);
  }

  setWatched(line: number, watched: boolean): void {
    this.special[line] = (this.special[line] & FILTERED) | (watched ? WATCHED : 0);
  }

  /** All that decides the future, with times counted from now. */
  captureState(): Float64Array {
    const { now, pool } = this.executive;
    const state = new Float64Array(3 * this.values.length);
    for (let gate = 0; gate < this.values.length; gate++) {
      state[3 * gate] = this.changedBits[gate] * 16 + this.driven[gate] * 4 + this.projected[gate];
      state[3 * gate + 1] = this.pending[gate] === NO_EVENT ? -1 : pool.time[this.pending[gate]] - now;
      if (this.changedBits[gate] !== 0)
        state[3 * gate + 2] = Math.min(now - this.changedAt[gate], this.delays.longestPath);
    }
    return state;
  }

  private wakeAll(): void {
    for (let gate = 0; gate < this.values.length; gate++) this.queue.wake(gate);
  }

  wordOf(gate: number): number {
    let word = this.words[gate];
    if (this.faultyPins.size === 0) return word;
    for (const pin of this.faultyPins.get(gate) ?? []) {
      const value = (word >> (2 * pin)) & 3;
      word ^= (value ^ filtered(this.pinFilter, value)) << (2 * pin);
    }
    return word;
  }

  evaluate(gate: number): Value {
    const { plan, previous } = this;
    const behaviour = this.circuit.behaviour[gate];
    const word = this.wordOf(gate);
    switch (plan.kind[gate]) {
      case STORAGE: {
        const rule = plan.rules[behaviour]!;
        const holding = this.holding[gate] === 1;
        const before = this.loading ? withoutEdge(rule, previous[gate], word) : previous[gate];
        const state = rule.next(this.projected[gate], before, word, holding);
        previous[gate] = word;
        return this.refreshing ? rule.refresh(state, word, holding) : state;
      }
      case PATHS: {
        const changed = (word ^ previous[gate]) & this.delays.sourceBits[behaviour];
        previous[gate] = word;
        if (changed !== 0) this.loops.noteSources(gate, changed);
        return word & 3;
      }
      case WIDE:
        return plan.evaluators[behaviour]!(this.gather(gate));
      case INPUT:
        return this.projected[gate];
      default:
        return plan.tables[word];
    }
  }

  private gather(gate: number): Uint8Array {
    const { gathered, values } = this;
    const { inputStart, inputLines } = this.circuit;
    const first = inputStart[gate];
    for (let slot = first; slot < inputStart[gate + 1]; slot++) gathered[slot - first] = values[inputLines[slot]];
    const faulty = this.faultyPins.get(gate);
    if (faulty !== undefined) for (const pin of faulty) gathered[pin] = filtered(this.pinFilter, gathered[pin]);
    return gathered;
  }
}
