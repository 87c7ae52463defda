import { NO_EVENT, type EventPool } from '../event-pool.js';
import { append, detach } from './vertical-list.js';

/** Below this many events a rough sort does not pay. */
const ROUGH_SORT_FROM = 64;

/**
 * A stable sort. The native sort of numbers is several times as fast as one with a comparison, so it goes first, on
 * keys made of a rounded time and an index; the exact sort then finds next to nothing out of order.
 */
function sortedByTime(heads: number[], time: Float64Array): number[] {
  const count = heads.length;
  if (count >= ROUGH_SORT_FROM) {
    const keys = new Float64Array(count);
    let [earliest, latest] = [Infinity, 0];
    for (let index = 0; index < count; index++) {
      keys[index] = time[heads[index]];
      earliest = Math.min(earliest, keys[index]);
      latest = Math.max(latest, keys[index]);
    }
    const indexes = 2 ** Math.ceil(Math.log2(count));
    for (let index = 0; index < count; index++) {
      const fraction = (keys[index] - earliest) / (latest - earliest || 1);
      keys[index] = Math.floor(fraction * (2 ** 52 / indexes)) * indexes + index;
    }
    keys.sort();
    const arrived = heads.slice();
    for (let place = 0; place < count; place++) heads[place] = arrived[keys[place] & (indexes - 1)];
  }
  return heads.sort((first, second) => time[first] - time[second]);
}

/**
 * What lies beyond the threshold of the converging lists. Newcomers fall into the trap, unsorted, and are merged
 * into the sorted remote list in one pass, when the first of them is about to be needed.
 */
export class RemoteEvents {
  /** The heads of vertical lists, one a time. Latest first, so that the earliest is popped. */
  private readonly remote: number[] = [];
  /** In order of arrival. An event's `across` is its index here, and one that is removed leaves `NO_EVENT`. */
  private trap: number[] = [];
  private holes = 0;
  /** A rebuild has put whole vertical lists in the trap, where their members cannot be found. */
  private listsTrapped = false;
  private earliestTrapped = Infinity;

  constructor(
    private readonly pool: EventPool,
    /** Hears how many time points each merge has passed. */
    private readonly onMerge: (passed: number) => void,
  ) {}

  get size(): number {
    return this.remote.length + this.trap.length - this.holes;
  }

  add(head: number): void {
    this.pool.across[head] = this.trap.push(head) - 1;
    this.listsTrapped ||= this.pool.next[head] !== NO_EVENT;
    this.earliestTrapped = Math.min(this.earliestTrapped, this.pool.time[head]);
  }

  firstTime(): number {
    const { remote } = this;
    return Math.min(this.earliestTrapped, remote.length > 0 ? this.pool.time[remote[remote.length - 1]] : Infinity);
  }

  /** Takes the earliest head if it lies before the threshold. */
  takeBefore(threshold: number): number {
    if (this.earliestTrapped < threshold) this.merge();
    return this.firstTime() < threshold ? this.remote.pop()! : NO_EVENT;
  }

  /** The heads in both lists, in their order within each time. */
  listHeads(): number[] {
    return this.remote.concat(this.trapped());
  }

  clear(): void {
    this.remote.length = 0;
    this.emptyTrap();
  }

  remove(event: number): void {
    if (this.listsTrapped) this.merge();
    const { time, across } = this.pool;
    const { remote, trap } = this;
    const when = time[event];
    if (trap[across[event]] === event) {
      trap[across[event]] = NO_EVENT;
      this.holes++;
      // A merge costs the remote list's length, so a short trap is searched for its new earliest time instead.
      if (when !== this.earliestTrapped) {
        if (this.holes > this.size) this.merge();
      } else if (trap.length ** 2 > remote.length) this.merge();
      else this.earliestTrapped = this.trapped().reduce((least, head) => Math.min(least, time[head]), Infinity);
      return;
    }
    let index = 0;
    for (let high = remote.length; index < high;) {
      const middle = (index + high) >> 1;
      if (time[remote[middle]] > when) index = middle + 1;
      else high = middle;
    }
    if ((remote[index] = detach(this.pool, remote[index], event)) === NO_EVENT) remote.splice(index, 1);
  }

  private merge(): void {
    const { time } = this.pool;
    const { remote } = this;
    // Both are walked from their early ends.
    const merged: number[] = [];
    for (const head of sortedByTime(this.emptyTrap(), time)) {
      while (remote.length > 0 && time[remote[remote.length - 1]] <= time[head]) merged.push(remote.pop()!);
      const last = merged.length - 1;
      if (last >= 0 && time[merged[last]] === time[head]) append(this.pool, merged[last], head);
      else merged.push(head);
    }
    for (let index = merged.length - 1; index >= 0; index--) remote.push(merged[index]);
    this.onMerge(merged.length);
  }

  private trapped(): number[] {
    return this.holes > 0 ? this.trap.filter((head) => head !== NO_EVENT) : this.trap;
  }

  private emptyTrap(): number[] {
    const heads = this.trapped();
    this.trap = [];
    this.holes = 0;
    this.listsTrapped = false;
    this.earliestTrapped = Infinity;
    return heads;
  }
}
