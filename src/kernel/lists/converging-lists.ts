/**
 * Ulrich's converging lists.
 *
 * `table` maps a time to a slot by shift and mask. Each slot starts a horizontal list of time points, linked by
 * `across` in rising order, and all of them end at the threshold event, whose time stops every scan. The first event
 * of a time point heads its vertical list.
 * Later events go to `RemoteEvents`. `occupied` has a bit a slot, so empty stretches are crossed 32 at a step.
 */
import { NO_EVENT, type EventPool } from '../event-pool.js';
import * as terms from '../loan-terms.js';
import type { EventList, TraversalMeter } from './event-list.js';
import { RemoteEvents } from './remote-events.js';
import { append, detach } from './vertical-list.js';

const THRESHOLD = NO_EVENT;
const SHORTEST_TABLE = 256;
/** Each move of the thresholds ends a loan, so they are made rare. */
const SHORTEST_LENT_TABLE = 4096;
const LONGEST_TABLE = 1 << 22;
/** Slot numbers stay exact integers below this. */
const LARGEST_SLOT = 2 ** 50;

export class ConvergingLists implements EventList {
  /** How often the time scale or the table's length has changed. */
  adjustments = 0;
  private table: Int32Array = new Int32Array(SHORTEST_TABLE);
  private occupied: Int32Array = new Int32Array(SHORTEST_TABLE / 32);
  private mask = SHORTEST_TABLE - 1;
  /** Slots in a unit of time: a power of two, so multiplying is an exact shift that suits real times too. */
  private scale = 1;
  private now = 0;
  private threshold = SHORTEST_TABLE;
  /** Passing this time ends a half scan. */
  private minorThreshold = SHORTEST_TABLE / 2;
  /** No slot from that of `now` up to this one is occupied. It is not masked. */
  private firstSlot = 0;
  private timePoints = 0;
  /** The vertical list that was joined last, which simultaneous events go on to join with no search. */
  private joinedTime = NaN;
  private joinedHead = NO_EVENT;
  private readonly remote: RemoteEvents;
  /** Where the table is kept while it fits, so that it can be lent. */
  private room: { readonly table: Int32Array; readonly occupied: Int32Array } | undefined;

  // Measured since the last review.
  private waste = 0;
  private pointsTaken = 0;
  private reviewedAt = 0;
  private patience = 1;

  constructor(
    private readonly pool: EventPool,
    private readonly meter?: TraversalMeter,
  ) {
    this.remote = new RemoteEvents(pool, (passed) => {
      this.waste += passed;
      meter?.countUpkeep(passed);
    });
    pool.time[THRESHOLD] = this.threshold;
  }

  /** The span of time that one slot covers. */
  get slotWidth(): number {
    return 1 / this.scale;
  }

  insert(event: number): void {
    const { pool } = this;
    pool.next[event] = NO_EVENT;
    pool.back[event] = event;
    if (pool.time[event] !== this.joinedTime) return this.search(event);
    append(pool, this.joinedHead, event);
    this.meter?.countSearch(1);
  }

  remove(event: number): void {
    const { time, across } = this.pool;
    const when = time[event];
    this.joinedTime = NaN;
    if (when >= this.threshold) return this.remote.remove(event);
    const slot = Math.floor(when * this.scale) & this.mask;
    let before = THRESHOLD;
    let head = this.table[slot];
    for (; time[head] < when; head = across[head]) before = head;
    let successor = detach(this.pool, head, event);
    if (successor === NO_EVENT) {
      successor = across[head];
      this.timePoints--;
    } else across[successor] = across[head];
    if (before !== THRESHOLD) across[before] = successor;
    else if ((this.table[slot] = successor) === THRESHOLD) this.occupied[slot >> 5] &= ~(1 << slot);
  }

  firstTime(): number {
    return this.timePoints === 0 ? this.remote.firstTime() : this.pool.time[this.table[this.findFirstSlot()]];
  }

  takeFirstTime(): number {
    if (this.timePoints === 0) {
      if (this.remote.size === 0) return NO_EVENT;
      // An idle gap is crossed in one jump.
      this.waste += 4;
      this.jumpTo(this.remote.firstTime());
    }
    const slot = this.findFirstSlot();
    const head = this.table[slot];
    if ((this.table[slot] = this.pool.across[head]) === THRESHOLD) this.occupied[slot >> 5] &= ~(1 << slot);
    this.timePoints--;
    this.pointsTaken++;
    this.joinedTime = NaN;
    this.now = this.pool.time[head];
    if (this.now >= this.minorThreshold) this.moveThresholds();
    return head;
  }

  /** Moves to where a borrower can reach it; see `loan-terms.ts`. */
  moveInto(buffer: ArrayBufferLike, address: number): void {
    this.room = {
      table: new Int32Array(buffer, address + terms.TABLE_AT, terms.MOST_LENT),
      occupied: new Int32Array(buffer, address + terms.OCCUPIED_AT, terms.MOST_LENT / 32),
    };
    this.rebuild(this.scale, SHORTEST_LENT_TABLE, this.listHeads());
  }

  /** Whether the events of a time can be taken without moving the thresholds. */
  isNear(time: number): boolean {
    return time < this.minorThreshold;
  }

  /** Nothing is left before this time, or will be inserted there. Knowing so keeps what comes next out of the trap. */
  advanceTo(time: number): void {
    if (!this.isNear(time)) this.jumpTo(time);
  }

  /** False if it has outgrown that place. */
  lend(registers: Float64Array): boolean {
    if (this.mask >= terms.MOST_LENT) return false;
    registers[terms.MASK] = this.mask;
    registers[terms.SCALE] = this.scale;
    registers[terms.MINOR_THRESHOLD] = this.minorThreshold;
    registers[terms.FIRST_SLOT] = this.firstSlot;
    registers[terms.TIME_POINTS] = this.timePoints;
    return true;
  }

  reclaim(registers: Float64Array): void {
    if (registers[terms.LATEST] > this.now) this.now = registers[terms.LATEST];
    this.firstSlot = registers[terms.FIRST_SLOT];
    this.timePoints = registers[terms.TIME_POINTS] | 0;
    this.waste += registers[terms.WASTE];
    this.pointsTaken += registers[terms.POINTS_TAKEN];
    this.joinedTime = NaN;
    if (this.waste > 1024) this.review();
  }

  private search(event: number): void {
    const examined = this.place(event);
    this.meter?.countSearch(examined);
    if (this.waste > 1024) this.review();
  }

  /** Puts a whole vertical list in its place. Gives the number of time points examined. */
  private place(head: number): number {
    const { time, across } = this.pool;
    const when = time[head];
    if (when >= this.threshold) {
      this.remote.add(head);
      this.waste += 8;
      return 1;
    }
    const unmasked = Math.floor(when * this.scale);
    const slot = unmasked & this.mask;
    let before = THRESHOLD;
    let point = this.table[slot];
    let passed = 0;
    for (; time[point] < when; point = across[point]) {
      before = point;
      passed++;
    }
    this.waste += passed;
    if (time[point] === when) {
      append(this.pool, point, head);
      this.joinedTime = when;
      this.joinedHead = point;
      return passed + 1;
    }
    across[head] = point;
    this.timePoints++;
    if (before !== THRESHOLD) across[before] = head;
    else {
      this.table[slot] = head;
      this.occupied[slot >> 5] |= 1 << slot;
      if (unmasked < this.firstSlot) this.firstSlot = unmasked;
    }
    return passed + 1;
  }

  private replace(head: number): void {
    const examined = this.place(head);
    this.meter?.countUpkeep(examined);
  }

  private findFirstSlot(): number {
    const { occupied, mask } = this;
    const start = this.firstSlot & mask;
    let word = start >> 5;
    let bits = occupied[word] & (-1 << start);
    while (bits === 0) {
      word = (word + 1) & (mask >> 5);
      bits = occupied[word];
      this.waste++;
    }
    const slot = (word << 5) | (31 - Math.clz32(bits & -bits));
    this.firstSlot += (slot - start) & mask;
    return slot;
  }

  private jumpTo(time: number): void {
    this.now = time;
    if (time * this.scale >= LARGEST_SLOT) this.rebuild(this.scale, this.table.length, this.listHeads());
    else this.moveThresholds();
  }

  /** Sets the threshold a table's length ahead, and brings in the remote events that now lie before it. */
  private moveThresholds(): void {
    this.firstSlot = Math.floor(this.now * this.scale);
    this.minorThreshold = (this.firstSlot + this.table.length / 2) / this.scale;
    this.threshold = this.pool.time[THRESHOLD] = (this.firstSlot + this.table.length) / this.scale;
    for (let head; (head = this.remote.takeBefore(this.threshold)) !== NO_EVENT;) this.replace(head);
  }

  /**
   * Waste is links crossed, empty slots passed, overflows and merges. Once it would have paid for a rebuild, the measured
   * density sets the time scale, and the spread of the pending events sets the table's length.
   */
  private review(): void {
    const pending = this.timePoints + this.remote.size;
    if (pending === 0 || this.waste < (1024 + 4 * pending) * this.patience) return;
    if (this.waste > 1.5 * this.pointsTaken) this.adjust();
    this.waste = this.pointsTaken = 0;
    this.reviewedAt = this.now;
  }

  private adjust(): void {
    const heads = this.listHeads();
    const stride = Math.ceil(heads.length / 128);
    const sample = Float64Array.from(
      { length: Math.ceil(heads.length / stride) },
      (_, index) => this.pool.time[heads[index * stride]],
    ).sort();
    const quarter = sample.length >> 2;
    const gap =
      this.pointsTaken >= 16 && this.now > this.reviewedAt
        ? (this.now - this.reviewedAt) / this.pointsTaken
        : (sample[quarter] - sample[0]) / (quarter * stride);
    let scale = gap > 0 ? 2 ** -Math.round(Math.log2(gap)) : this.scale;
    if (!(scale < 2 ** 900) || (scale > 1 && sample.every(Number.isInteger))) scale = 1;
    const span = 4 * (sample[Math.floor(sample.length * 0.95)] - this.now) * scale;
    const wanted = Math.min(span, Math.max(4096, 8 * heads.length), LONGEST_TABLE);
    const length = 2 ** Math.ceil(Math.log2(Math.max(wanted, this.room ? SHORTEST_LENT_TABLE : SHORTEST_TABLE)));
    if (scale === this.scale && length === this.table.length) this.patience = Math.min(this.patience * 2, 16);
    else {
      this.patience = 1;
      this.adjustments++;
      this.rebuild(scale, length, heads);
    }
  }

  /** Every vertical list's head. */
  private listHeads(): number[] {
    const { table, occupied, pool } = this;
    const heads: number[] = [];
    for (let word = 0; word < occupied.length; word++) {
      for (let bits = occupied[word]; bits !== 0; bits &= bits - 1) {
        const slot = (word << 5) | (31 - Math.clz32(bits & -bits));
        for (let head = table[slot]; head !== THRESHOLD; head = pool.across[head]) heads.push(head);
      }
    }
    return heads.concat(this.remote.listHeads());
  }

  private rebuild(scale: number, length: number, heads: readonly number[]): void {
    while (this.now * scale >= LARGEST_SLOT / 2) scale /= 2;
    this.scale = scale;
    const room = length <= terms.MOST_LENT ? this.room : undefined;
    this.table = room?.table.subarray(0, length).fill(THRESHOLD) ?? new Int32Array(length);
    this.occupied = room?.occupied.subarray(0, length / 32).fill(0) ?? new Int32Array(length / 32);
    this.mask = length - 1;
    this.timePoints = 0;
    this.joinedTime = NaN;
    this.remote.clear();
    this.moveThresholds();
    for (const head of heads) this.replace(head);
  }
}
