import { NO_EVENT, type EventPool } from '../event-pool.js';
import type { TraversalMeter } from './event-list.js';
import { append, detach } from './vertical-list.js';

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
  private earliestTrapped = Infinity;

  constructor(
    private readonly pool: EventPool,
    private readonly meter?: TraversalMeter,
  ) {}

  get size(): number {
    return this.remote.length + this.trap.length - this.holes;
  }

  /** A vertical list of several events must be merged before any of them is removed. */
  add(head: number): void {
    this.pool.across[head] = this.trap.push(head) - 1;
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

  /** Empties both lists into `heads`, keeping the order within each time. */
  drainInto(heads: number[]): void {
    for (const head of this.remote) heads.push(head);
    for (const head of this.emptyTrap()) heads.push(head);
    this.remote.length = 0;
  }

  remove(event: number): void {
    const { time, across } = this.pool;
    const { remote, trap } = this;
    const when = time[event];
    if (trap[across[event]] === event) {
      trap[across[event]] = NO_EVENT;
      if (++this.holes > this.size || when === this.earliestTrapped) this.merge();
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

  merge(): void {
    const { time } = this.pool;
    const { remote } = this;
    // Both are walked from their early ends.
    const merged: number[] = [];
    for (const head of this.emptyTrap().sort((first, second) => time[first] - time[second])) {
      while (remote.length > 0 && time[remote[remote.length - 1]] <= time[head]) merged.push(remote.pop()!);
      const last = merged.length - 1;
      if (last >= 0 && time[merged[last]] === time[head]) append(this.pool, merged[last], head);
      else merged.push(head);
    }
    for (let index = merged.length - 1; index >= 0; index--) remote.push(merged[index]);
    this.meter?.countUpkeep(merged.length);
  }

  private emptyTrap(): number[] {
    const heads = this.holes > 0 ? this.trap.filter((head) => head !== NO_EVENT) : this.trap;
    this.trap = [];
    this.holes = 0;
    this.earliestTrapped = Infinity;
    return heads;
  }
}
