/**
 * The good circuit's lines, and where the faulty machines differ from them.
 *
 * A machine is a place in the task. Each line has a list of entries `machine << 2 | (value ^ good value)`, one for
 * each machine that differs there. The lists are not sorted: a gate scatters its inputs' lists into `delta`, a word
 * for each machine with two bits a pin, which costs less than merging them and has no branch to mispredict.
 * `faults` lists each gate's own faults as pairs of machine and pin, the pin being OUTPUT for its output.
 */
import { ReadyQueue } from '../../kernel/ready-queue.js';
import { TRANSPARENT } from '../../logic/core-terms.js';
import { filtered, stuckAt } from '../../logic/filters.js';
import { gatePlanOf, type GatePlan } from '../../logic/gate-plan.js';
import { fanoutOf, slotGatesOf, type Circuit, type Fanout } from '../../netlist/circuit.js';
import { X, type Value } from '../../netlist/values.js';
import type { FaultSetup } from '../engine.js';
import { ListHeap } from './list-heap.js';

export const OUTPUT = -1;
/** In `delta`, above the pins. */
export const TOUCHED = 1 << 30;
const OUTPUT_FAULT = 1 << 31;
export const PIN_BITS = TOUCHED - 1;

export class Differences {
  readonly circuit: Circuit;
  readonly plan: GatePlan;
  readonly queue: ReadyQueue;
  readonly good: Uint8Array;
  readonly lists: ListHeap<Int32Array>;
  readonly faults: ListHeap<Int32Array>;
  /** By machine: its fault's filter, and the value that now reaches its site. */
  readonly filters: Uint8Array;
  readonly reaching: Uint8Array;
  /** All zero between gates. */
  readonly delta: Int32Array;
  /** The machines with something in `delta`. */
  readonly touched: Int32Array;
  touchedCount = 0;
  /** A list being built. */
  readonly fresh: Int32Array;
  private readonly fanout: Fanout;

  constructor({ circuit, pins, model }: FaultSetup, faults: Int32Array) {
    this.circuit = circuit;
    this.plan = gatePlanOf(circuit);
    this.queue = new ReadyQueue(this.plan.priority, this.plan.cyclic.length);
    this.fanout = fanoutOf(circuit);
    this.good = new Uint8Array(circuit.gateCount).fill(X);
    this.lists = new ListHeap(Int32Array, circuit.gateCount);
    this.faults = new ListHeap(Int32Array, circuit.gateCount);
    this.filters = Uint8Array.from(faults, (fault) => (model === 'stuck-at' ? stuckAt(fault & 1) : TRANSPARENT));
    this.reaching = new Uint8Array(faults.length).fill(X);
    this.delta = new Int32Array(faults.length);
    this.touched = new Int32Array(faults.length + 1);
    this.fresh = new Int32Array(faults.length + 1);

    const byGate = new Map<number, number[]>();
    const add = (gate: number, machine: number, pin: number): void => {
      if (!byGate.get(gate)?.push(machine, pin)) byGate.set(gate, [machine, pin]);
    };
    const slotGates = slotGatesOf(circuit);
    faults.forEach((fault, machine) => {
      const pin = fault >> 1;
      if (pins.driver[pin] >= 0) add(pins.driver[pin], machine, OUTPUT);
      for (let index = pins.slotStart[pin]; index < pins.slotStart[pin + 1]; index++) {
        const gate = slotGates[pins.slots[index]];
        add(gate, machine, pins.slots[index] - circuit.inputStart[gate]);
      }
    });
    for (const [gate, pairs] of byGate) this.faults.store(gate, Int32Array.from(pairs), pairs.length);
  }

  /** Fills `delta` and `touched` for a gate of at most 15 inputs, and gives the good circuit's word. */
  scatterInputs(gate: number): number {
    const { delta, touched, good } = this;
    const { inputStart, inputLines } = this.circuit;
    const { data, start, length } = this.lists;
    let count = 0;
    let word = 0;
    for (let slot = inputStart[gate], end = inputStart[gate + 1], shift = 0; slot < end; slot++, shift += 2) {
      const line = inputLines[slot];
      word |= good[line] << shift;
      for (let index = start[line], last = index + length[line]; index < last; index++) {
        const entry = data[index];
        const machine = entry >> 2;
        const before = delta[machine];
        touched[count] = machine;
        count += ((before >> 30) & 1) ^ 1;
        delta[machine] = before | TOUCHED | ((entry & 3) << shift);
      }
    }
    const own = this.faults.data;
    for (let index = this.faults.start[gate], last = index + this.faults.length[gate]; index < last; index += 2) {
      const machine = own[index];
      const pin = own[index + 1];
      let bits = delta[machine];
      if (bits === 0) touched[count++] = machine;
      if (pin === OUTPUT) bits |= OUTPUT_FAULT;
      else {
        const value = (this.reaching[machine] = ((word ^ bits) >> (2 * pin)) & 3);
        bits ^= (value ^ filtered(this.filters[machine], value)) << (2 * pin);
      }
      delta[machine] = bits | TOUCHED;
    }
    this.touchedCount = count;
    return word;
  }

  /** Evaluates a table gate that has no delay and no state, for all machines at once. */
  evaluatePlain(gate: number): void {
    const { inputStart, behaviour } = this.circuit;
    const base = this.plan.tableBase[behaviour[gate]];
    const slot = inputStart[gate];
    const simple = inputStart[gate + 1] === slot + 1 && this.faults.length[gate] === 0;
    const changed = simple
      ? this.follow(gate, base, this.circuit.inputLines[slot])
      : this.gather(gate, base | this.scatterInputs(gate));
    if (changed !== 0) this.wakeReaders(gate);
  }

  /** Sets a line's good value, and its list from `fresh`, and wakes its readers. */
  replace(line: number, good: Value, length: number): void {
    this.good[line] = good;
    this.lists.store(line, this.fresh, length);
    this.wakeReaders(line);
  }

  /**
   * Rewrites a gate's list in place from `delta`. Gives 0 unless something changed; the same entries in another order
   * count as a change, which costs only an evaluation.
   */
  private gather(gate: number, index: number): number {
    const { delta, touched, touchedCount, lists } = this;
    const { tables } = this.plan;
    const good = tables[index];
    let changed = lists.reserve(gate, touchedCount);
    const { data } = lists;
    const first = lists.start[gate];
    let at = first;
    for (let place = 0; place < touchedCount; place++) {
      const machine = touched[place];
      const bits = delta[machine];
      delta[machine] = 0;
      let value = tables[index ^ (bits & PIN_BITS)];
      if (bits < 0) value = filtered(this.filters[machine], (this.reaching[machine] = value));
      // All ones if the machine differs here: whether it does is too hard to predict for a branch.
      const kept = (0 - (value ^ good)) >> 2;
      const change = (data[at] ^ ((machine << 2) | (value ^ good))) & kept;
      data[at] ^= change;
      changed |= change;
      at -= kept;
    }
    return changed | this.finishList(gate, good, at - first);
  }

  /** Like `gather`, for a gate with one input and no faults, which needs no scattering. */
  private follow(gate: number, base: number, line: number): number {
    const { lists } = this;
    const { tables } = this.plan;
    const index = base | this.good[line];
    const good = tables[index];
    let changed = lists.reserve(gate, lists.length[line]);
    const { data } = lists;
    const first = lists.start[gate];
    let at = first;
    for (let source = lists.start[line], end = source + lists.length[line]; source < end; source++) {
      const entry = data[source];
      const difference = tables[index ^ (entry & 3)] ^ good;
      const kept = (0 - difference) >> 2;
      const change = (data[at] ^ ((entry & ~3) | difference)) & kept;
      data[at] ^= change;
      changed |= change;
      at -= kept;
    }
    return changed | this.finishList(gate, good, at - first);
  }

  private finishList(gate: number, good: Value, length: number): number {
    const changed = (this.good[gate] ^ good) | (this.lists.length[gate] ^ length);
    this.good[gate] = good;
    this.lists.length[gate] = length;
    return changed;
  }

  private wakeReaders(line: number): void {
    const { start, targets } = this.fanout;
    for (let index = start[line], end = start[line + 1]; index < end; index++) this.queue.wakeIf(targets[index], 1);
  }
}
