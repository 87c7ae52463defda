/**
 * The gates that remember something: those with delays, storage, inputs, and the members of groups.
 *
 * Each has a record for the good circuit, and one for every machine whose record would differ. A record is
 *   KEY       machine << 4 | driven << 2 | projected
 *   DUE       when `projected` comes through the delay, or NEVER
 *   PREVIOUS  the input word when last evaluated (storage and paths)
 *   CHANGED, CHANGED_AT  the pins that changed last, and when (paths)
 * cut short to the fields that the gate needs. The kernel holds one event for each gate and due time, whichever
 * machines share it; an event whose changes were all cancelled finds nothing to do.
 */
import type { Executive } from '../../kernel/executive.js';
import type { Delays } from '../../logic/delays.js';
import { filtered } from '../../logic/filters.js';
import { INPUT, PATHS, STORAGE, TABLE, WIDE } from '../../logic/core-terms.js';
import { NO_DELAY } from '../../netlist/circuit.js';
import { withoutEdge } from '../../netlist/storage.js';
import { X, type Value } from '../../netlist/values.js';
import { OUTPUT, PIN_BITS, TOUCHED, type Differences } from './differences.js';
import { ListHeap } from './list-heap.js';
import { WideGates } from './wide-gates.js';

const KEY = 0;
const DUE = 1;
const PREVIOUS = 2;
const CHANGED = 3;
const CHANGED_AT = 4;
const FIELDS = 5;
const NEVER = -1;
/** In place of a value to impose. */
const AS_DUE = -1;

export class StatefulGates {
  /** The fields in each gate's records; 0 for a gate that needs none. */
  readonly stride: Uint8Array;
  readonly goodRecords: Float64Array;
  readonly records: ListHeap<Float64Array>;
  readonly holding: Uint8Array;
  /** Gates held at X while a loop of the good circuit dies down. */
  readonly pinned: Uint8Array;
  poweringUp = true;
  refreshing = false;
  loading = false;
  /** While set, gains each machine whose value on some line changes. */
  moved: Set<number> | undefined;
  private readonly dueCode: number;
  private readonly fresh: Float64Array;
  private readonly goodBefore = new Float64Array(FIELDS);
  /** By machine, where its record is, plus one. All zero between gates. */
  private readonly recordOf: Int32Array;
  private readonly wide: WideGates;
  /** The last two times for which this evaluation has made an event. */
  private readonly scheduled = new Float64Array(2);

  constructor(
    private readonly lines: Differences,
    private readonly executive: Executive,
    private readonly delays: Delays,
  ) {
    const { circuit, plan } = lines;
    this.stride = plan.kind.map((kind, gate) => {
      if (kind === STORAGE || kind === PATHS) return kind === PATHS ? FIELDS : PREVIOUS + 1;
      return kind === TABLE && circuit.delay[gate] === NO_DELAY && plan.cyclic[plan.priority[gate]] === 0 ? 0 : DUE + 1;
    });
    this.goodRecords = new Float64Array(FIELDS * circuit.gateCount);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      this.goodRecords[FIELDS * gate + KEY] = X * 5;
      this.goodRecords[FIELDS * gate + DUE] = NEVER;
    }
    this.records = new ListHeap(Float64Array, circuit.gateCount);
    this.holding = new Uint8Array(circuit.gateCount);
    this.pinned = new Uint8Array(circuit.gateCount);
    this.fresh = new Float64Array(FIELDS * (lines.delta.length + 1));
    this.recordOf = new Int32Array(lines.delta.length);
    this.wide = new WideGates(lines);
    this.dueCode = executive.table.define('line change', (gate) => this.rewrite(gate, AS_DUE));
  }

  /** Works out every machine's record from the gate's inputs. True if it must be published at once. */
  evaluate(gate: number): boolean {
    const { lines, fresh, goodRecords, goodBefore, recordOf } = this;
    const { delta, touched } = lines;
    const kind = lines.plan.kind[gate];
    if (kind === INPUT) return this.poweringUp;
    const stride = this.stride[gate];
    const word = kind === WIDE ? this.wide.scatterResults(gate) : lines.scatterInputs(gate);
    const { data } = this.records;
    let count = lines.touchedCount;
    for (let at = this.records.start[gate], end = at + this.records.length[gate]; at < end; at += stride) {
      const machine = data[at] >> 4;
      recordOf[machine] = at + 1;
      if (delta[machine] === 0) touched[count++] = machine;
    }

    const good = FIELDS * gate;
    for (let field = 0; field < stride; field++) goodBefore[field] = goodRecords[good + field];
    this.scheduled[0] = this.scheduled[1] = NEVER;
    this.step(gate, kind, word, goodRecords, good);
    let length = 0;
    for (let place = 0; place < count; place++) {
      const machine = touched[place];
      const at = recordOf[machine] - 1;
      if (at < 0) for (let field = 0; field < stride; field++) fresh[length + field] = goodBefore[field];
      else for (let field = 0; field < stride; field++) fresh[length + field] = data[at + field];
      this.step(gate, kind, word ^ (delta[machine] & PIN_BITS), fresh, length);
      delta[machine] = recordOf[machine] = 0;
      if (this.differs(fresh, length, good, stride)) {
        fresh[length] += machine * 16;
        length += stride;
      }
    }
    this.records.store(gate, fresh, length);
    return this.poweringUp || lines.plan.immediate[gate] === 1;
  }

  /** Shows the driven values on the gate's line, through any faults on it. */
  publish(gate: number): void {
    const { lines } = this;
    const { delta, fresh, faults, lists } = lines;
    const { data } = this.records;
    const stride = this.stride[gate];
    const good = (this.goodRecords[FIELDS * gate] >> 2) & 3;
    const first = this.records.start[gate];
    const end = first + this.records.length[gate];
    for (let at = first; at < end; at += stride) delta[data[at] >> 4] = ((data[at] >> 2) & 3) ^ good;
    let length = 0;
    for (let index = faults.start[gate], last = index + faults.length[gate]; index < last; index += 2) {
      if (faults.data[index + 1] !== OUTPUT) continue;
      const machine = faults.data[index];
      const difference = filtered(lines.filters[machine], (lines.reaching[machine] = delta[machine] ^ good)) ^ good;
      delta[machine] = difference | TOUCHED;
      if (difference !== 0) fresh[length++] = (machine << 2) | difference;
    }
    for (let at = first; at < end; at += stride) {
      const machine = data[at] >> 4;
      if (delta[machine] !== 0 && delta[machine] < TOUCHED) fresh[length++] = (machine << 2) | delta[machine];
    }

    // The comparison is exact, since a group must notice that it has settled.
    let same = good === lines.good[gate] && length === lists.length[gate];
    for (let index = lists.start[gate], last = index + lists.length[gate]; same && index < last; index++) {
      same = (delta[lists.data[index] >> 2] & 3) === (lists.data[index] & 3);
    }
    if (!same && this.moved) this.noteMoved(gate, length, this.moved);
    for (let at = first; at < end; at += stride) delta[data[at] >> 4] = 0;
    for (let index = faults.start[gate], last = index + faults.length[gate]; index < last; index += 2)
      delta[faults.data[index]] = 0;
    if (!same) lines.replace(gate, good, length);
  }

  /** Sets the state and output in every machine, dropping pending changes. */
  impose(gate: number, value: Value): void {
    this.rewrite(gate, value);
  }

  goodState(gate: number): Value {
    return this.goodRecords[FIELDS * gate] & 3;
  }

  /** Calls back with each machine that has a record at the gate, its state, and when a change is due, if one is. */
  forEachRecord(gate: number, visit: (machine: number, state: Value, due: number | undefined) => void): void {
    const { data, start, length } = this.records;
    for (let at = start[gate], end = at + length[gate]; at < end; at += this.stride[gate]) {
      visit(data[at] >> 4, data[at] & 3, data[at + DUE] === NEVER ? undefined : data[at + DUE]);
    }
  }

  goodDue(gate: number): number | undefined {
    const due = this.goodRecords[FIELDS * gate + DUE];
    return due === NEVER ? undefined : due;
  }

  /** Makes the kernel's events again from restored records. */
  scheduleAll(): void {
    for (let gate = 0; gate < this.stride.length; gate++) {
      const times = new Set([this.goodDue(gate)]);
      this.forEachRecord(gate, (_machine, _state, due) => times.add(due));
      for (const due of times) if (due !== undefined) this.executive.schedule(due, this.dueCode, gate);
    }
  }

  /** Applies the changes now due or, given a value, that value; then drops the records that have converged. */
  private rewrite(gate: number, value: Value): void {
    const { data, start, length } = this.records;
    const stride = this.stride[gate];
    const good = FIELDS * gate;
    this.arrive(this.goodRecords, good, value);
    let kept = start[gate];
    for (let at = kept, end = at + length[gate]; at < end; at += stride) {
      this.arrive(data, at, value);
      if (this.differs(data, at, good, stride))
        for (let field = 0; field < stride; field++) data[kept++] = data[at + field];
    }
    length[gate] = kept - start[gate];
    this.publish(gate);
  }

  private arrive(cells: Float64Array, at: number, imposed: Value): void {
    if (imposed === AS_DUE && cells[at + DUE] !== this.executive.now) return;
    cells[at] = (cells[at] & ~15) | ((imposed === AS_DUE ? cells[at] & 3 : imposed) * 5);
    cells[at + DUE] = NEVER;
  }

  private differs(cells: Float64Array, at: number, good: number, stride: number): boolean {
    const { goodRecords } = this;
    if ((cells[at] & 15) !== goodRecords[good]) return true;
    for (let field = 1; field < stride; field++) if (cells[at + field] !== goodRecords[good + field]) return true;
    return false;
  }

  /** One machine's evaluation, in place. For a wide gate, `word` is already the result. The key loses its machine. */
  private step(gate: number, kind: number, word: number, cells: Float64Array, at: number): void {
    const { plan, circuit } = this.lines;
    const behaviour = circuit.behaviour[gate];
    const { now } = this.executive;
    const projected = cells[at] & 3;
    let driven = (cells[at] >> 2) & 3;
    let value = word & 3;
    if (kind === TABLE) value = plan.tables[plan.tableBase[behaviour] | word];
    else if (kind === STORAGE) {
      const rule = plan.rules[behaviour]!;
      const holding = this.holding[gate] === 1;
      const before = this.loading ? withoutEdge(rule, cells[at + PREVIOUS], word) : cells[at + PREVIOUS];
      value = this.poweringUp ? projected : rule.next(projected, before, word, holding);
      if (this.poweringUp || this.refreshing) value = rule.refresh(value, word, holding);
      cells[at + PREVIOUS] = word;
    } else if (kind === PATHS) {
      const changed = this.poweringUp ? 0 : (word ^ cells[at + PREVIOUS]) & this.delays.sourceBits[behaviour];
      cells[at + PREVIOUS] = word;
      if (changed !== 0) {
        cells[at + CHANGED] = cells[at + CHANGED_AT] === now ? cells[at + CHANGED] | changed : changed;
        cells[at + CHANGED_AT] = now;
      }
    }
    if (this.poweringUp) driven = value = projected === X ? value : projected;
    else if (this.pinned[gate] === 1) driven = value = X;
    else if (value !== projected) {
      cells[at + DUE] = NEVER;
      if (value !== driven) {
        const delay =
          kind === PATHS
            ? this.delays.ofPaths(gate, word, cells[at + CHANGED], now - cells[at + CHANGED_AT], driven, value, now)
            : this.delays.ofGate(gate, driven, value);
        if (delay === 0 && plan.immediate[gate] === 1) driven = value;
        else this.schedule(gate, (cells[at + DUE] = now + delay));
      }
    }
    cells[at] = (driven << 2) | value;
  }

  private schedule(gate: number, due: number): void {
    const { scheduled } = this;
    if (due === scheduled[0] || due === scheduled[1]) return;
    scheduled[1] = scheduled[0];
    scheduled[0] = due;
    this.executive.schedule(due, this.dueCode, gate);
  }

  private noteMoved(gate: number, length: number, moved: Set<number>): void {
    const { data, start, length: lengths } = this.lines.lists;
    const before = new Set(data.subarray(start[gate], start[gate] + lengths[gate]));
    for (const entry of this.lines.fresh.subarray(0, length)) if (!before.delete(entry)) moved.add(entry >> 2);
    for (const entry of before) moved.add(entry >> 2);
  }
}
