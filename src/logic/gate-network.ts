/**
 * Gates as processes and lines as state variables, in typed arrays on one executive.
 *
 * A line has three values: `projected`, what its gate last worked out (for storage, the state); `driven`, what has
 * come through the gate's delay; and `values`, what its readers see once any fault or force has had its way.
 * `words` holds each gate's inputs, two bits a pin, above which a table gate keeps its table's base.
 * An entry of `readers` is `gate << 6 | general << 5 | shift`; a general gate is woken without a look at its table.
 */
import { NO_EVENT } from '../kernel/event-pool.js';
import type { Executive } from '../kernel/executive.js';
import { ReadyQueue } from '../kernel/ready-queue.js';
import { fanoutOf, NO_DELAY, slotGatesOf, type Circuit } from '../netlist/circuit.js';
import { withoutEdge } from '../netlist/storage.js';
import { X, type Value } from '../netlist/values.js';
import { Delays } from './delays.js';
import { filtered, TRANSPARENT } from './filters.js';
import {
  gatePlanOf,
  initialState,
  INPUT,
  PATHS,
  STORAGE,
  TABLE,
  unknownWord,
  WIDE,
  type GatePlan,
} from './gate-plan.js';

const GENERAL = 32;
/** In `special`. */
const WATCHED = 1;
const FILTERED = 2;

export type LineListener = (line: number, from: Value, to: Value) => void;

export class GateNetwork {
  readonly values: Uint8Array;
  readonly driven: Uint8Array;
  readonly projected: Uint8Array;
  readonly plan: GatePlan;
  readonly delays: Delays;
  readonly queue: ReadyQueue;
  /** Storage that is keeping its initial state against unknown controls. */
  readonly holding: Uint8Array;
  /** In this subcycle, storage obeys the levels on its pins even if none has changed. */
  refreshing = false;
  /** Flip-flops are being loaded, and ignore their clocks. */
  loading = false;
  /** Hears of every change of a line that is marked as watched. */
  listener: LineListener = () => {};
  readonly changeCode: number;
  private readonly words: Int32Array;
  private readonly pending: Int32Array;
  private readonly readerStart: Int32Array;
  private readonly readers: Int32Array;
  private readonly special: Uint8Array;
  private readonly filters: Uint8Array;
  /** 1 for a table gate with no fault on its pins. */
  private readonly plain: Uint8Array;
  /** For storage and paths, the word when last evaluated; for paths, the pins that changed last, and when. */
  private readonly previous: Int32Array;
  private readonly changedBits: Int32Array;
  private readonly changedAt: Float64Array;
  private readonly faultyPins = new Map<number, number[]>();
  private pinFilter = TRANSPARENT;
  private readonly gathered: Uint8Array;

  constructor(
    readonly circuit: Circuit,
    readonly executive: Executive,
    tick: number,
    faultySlots: Iterable<number>,
  ) {
    const { gateCount, inputStart, behaviour } = circuit;
    const plan = (this.plan = gatePlanOf(circuit));
    this.delays = new Delays(circuit, tick);
    this.queue = new ReadyQueue(plan.priority);
    this.values = new Uint8Array(gateCount).fill(X);
    this.driven = this.values.slice();
    this.projected = this.values.slice();
    this.holding = new Uint8Array(gateCount);
    this.special = new Uint8Array(gateCount);
    this.filters = new Uint8Array(gateCount).fill(TRANSPARENT);
    this.pending = new Int32Array(gateCount);
    this.previous = new Int32Array(gateCount);
    this.changedBits = new Int32Array(gateCount);
    this.changedAt = new Float64Array(gateCount);
    this.words = behaviour.map(
      (own, gate) => plan.tableBase[own] | unknownWord(inputStart[gate + 1] - inputStart[gate]),
    );
    this.gathered = new Uint8Array(circuit.behaviours.reduce((most, each) => Math.max(most, each.inputCount), 0));
    this.plain = plan.kind.map((kind) => +(kind === TABLE));
    for (const slot of faultySlots) {
      const gate = slotGatesOf(circuit)[slot];
      this.faultyPins.set(gate, [...(this.faultyPins.get(gate) ?? []), slot - inputStart[gate]]);
      this.plain[gate] = 0;
    }
    const { start, targets, slots } = fanoutOf(circuit);
    this.readerStart = start;
    this.readers = targets.map(
      (gate, index) => (gate << 6) | (this.plain[gate] ? 0 : GENERAL) | ((2 * (slots[index] - inputStart[gate])) & 31),
    );
    this.changeCode = executive.table.define('line change', (gate) => {
      this.pending[gate] = NO_EVENT;
      this.show(gate, this.projected[gate]);
    });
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
    const batch = new Int32Array(circuit.gateCount);
    for (let level; (level = queue.firstPriority()) >= 0;) {
      for (let index = 0, count = this.queue.take(level, batch); index < count; index++) {
        const gate = batch[index];
        const word = (this.previous[gate] = this.wordOf(gate));
        if (projected[gate] !== X) continue;
        const rule = plan.rules[circuit.behaviour[gate]];
        this.impose(gate, rule ? rule.refresh(X, word, false) : this.evaluate(gate));
      }
    }
    this.wakeAll();
    this.refreshing = true;
  }

  /** Runs the gates of a priority at which none influences another. */
  runLevel(level: number): void {
    const { queue, words, plain, projected, driven } = this;
    const { entries, queued } = queue;
    const { tables, immediate } = this.plan;
    const { delay } = this.circuit;
    for (let index = queue.start[level], end = queue.end[level]; index < end; index++) {
      const gate = entries[index];
      queued[gate] = 0;
      const value = plain[gate] === 1 ? tables[words[gate]] : this.evaluate(gate);
      if (value === projected[gate]) continue;
      projected[gate] = value;
      if (immediate[gate] === 1 && delay[gate] === NO_DELAY) this.show(gate, value);
      else this.schedule(gate, driven[gate], value);
    }
    queue.clear(level);
  }

  /** One round of a group: all evaluate, then all update. */
  runRound(level: number, batch: Int32Array): void {
    const count = this.queue.take(level, batch);
    for (let index = 0; index < count; index++) this.projected[batch[index]] = this.evaluate(batch[index]);
    for (let index = 0; index < count; index++) this.show(batch[index], this.projected[batch[index]]);
  }

  /** Sets a gate's output and state at once, dropping any pending change. */
  impose(gate: number, value: Value): void {
    if (this.pending[gate] !== NO_EVENT) this.executive.cancel(this.pending[gate]);
    this.pending[gate] = NO_EVENT;
    this.projected[gate] = value;
    this.show(gate, value);
  }

  filterOf(line: number): number {
    return this.filters[line];
  }

  setFilter(line: number, filter: number): void {
    this.filters[line] = filter;
    this.special[line] = (this.special[line] & WATCHED) | (filter === TRANSPARENT ? 0 : FILTERED);
    this.show(line, this.driven[line]);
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

  private show(line: number, value: Value): void {
    const { values, special } = this;
    this.driven[line] = value;
    const from = values[line];
    if (special[line] !== 0) value = filtered(this.filters[line], value);
    if (value === from) return;
    values[line] = value;
    const { readers, words, projected, queue } = this;
    const { tables } = this.plan;
    const difference = from ^ value;
    for (let index = this.readerStart[line], end = this.readerStart[line + 1]; index < end; index++) {
      const reader = readers[index];
      const gate = reader >> 6;
      const word = (words[gate] ^= difference << reader);
      queue.wakeIf(gate, (reader & GENERAL) !== 0 ? 1 : ((tables[word] ^ projected[gate]) + 3) >> 2);
    }
    if ((special[line] & WATCHED) !== 0) this.listener(line, from, value);
  }

  /** Inertial delay: a new result cancels what is pending. */
  private schedule(gate: number, from: Value, to: Value): void {
    const { executive, pending } = this;
    if (pending[gate] !== NO_EVENT) {
      executive.cancel(pending[gate]);
      pending[gate] = NO_EVENT;
    }
    if (to === from) return;
    const delay =
      this.plan.kind[gate] === PATHS
        ? this.delays.ofPaths(
            gate,
            this.previous[gate],
            this.changedBits[gate],
            executive.now - this.changedAt[gate],
            from,
            to,
            executive.now,
          )
        : this.delays.ofGate(gate, from, to);
    if (delay === 0 && this.plan.immediate[gate] === 1) this.show(gate, to);
    else pending[gate] = executive.schedule(executive.now + delay, this.changeCode, gate);
  }

  private wordOf(gate: number): number {
    let word = this.words[gate];
    if (this.faultyPins.size === 0) return word;
    for (const pin of this.faultyPins.get(gate) ?? []) {
      const value = (word >> (2 * pin)) & 3;
      word ^= (value ^ filtered(this.pinFilter, value)) << (2 * pin);
    }
    return word;
  }

  private evaluate(gate: number): Value {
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
        if (changed !== 0) {
          const { now } = this.executive;
          this.changedBits[gate] = this.changedAt[gate] === now ? this.changedBits[gate] | changed : changed;
          this.changedAt[gate] = now;
        }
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
