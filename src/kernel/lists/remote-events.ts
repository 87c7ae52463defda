import { NO_EVENT, type EventPool } from '../event-pool.js';

/**
 * What lies beyond the threshold of the converging lists. Newcomers fall into the trap, unsorted, and are merged
 * into the sorted remote list in one pass, when the first of them is about to be needed.
 * Both hold the heads of vertical lists; two heads may have the same time, the older one first.
 */
export class RemoteEvents {
  /** Latest first, so that the earliest is popped. */
  private remote: number[] = [];
  private readonly trap: number[] = [];
  private earliestTrapped = Infinity;

  constructor(private readonly pool: EventPool) {}

  get size(): number {
    return this.remote.length + this.trap.length;
  }

  add(head: number): void {
    this.trap.push(head);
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
    while (this.remote.length > 0) heads.push(this.remote.pop()!);
    for (const head of this.trap) heads.push(head);
    this.trap.length = 0;
    this.earliestTrapped = Infinity;
  }

  /** Lets `unlink` look at each head of that time. It returns the new head, or -1 if the event is elsewhere. */
  edit(when: number, unlink: (head: number) => number): void {
    if (this.trap.length > 0) this.merge();
    const { remote } = this;
    let low = 0;
    for (let high = remote.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.pool.time[remote[middle]] > when) low = middle + 1;
      else high = middle;
    }
    for (let index = low; index < remote.length; index++) {
      const head = unlink(remote[index]);
      if (head < 0) continue;
      if (head === NO_EVENT) remote.splice(index, 1);
      else remote[index] = head;
      return;
    }
  }

  private merge(): void {
    const { time } = this.pool;
    const { remote, trap } = this;
    trap.sort((first, second) => time[first] - time[second]);
    // Both are walked from their early ends, and the result fills the grown list from its end.
    let older = remote.length - 1;
    for (const head of trap) remote.push(head);
    let target = remote.length - 1;
    for (const head of trap) {
      while (older >= 0 && time[remote[older]] <= time[head]) remote[target--] = remote[older--];
      remote[target--] = head;
    }
    trap.length = 0;
    this.earliestTrapped = Infinity;
  }
}
