/**
 * A binary heap made stable by serial numbers. Place p holds `times[p]`, `serials[p]` and `events[p]`, so sifting
 * never reads the pool; an event's `across` is its place, for removal.
 */
import { grown, NO_EVENT, type EventPool } from '../event-pool.js';
import type { EventList, TraversalMeter } from './event-list.js';

export class BinaryHeap implements EventList {
  private times = new Float64Array(1024);
  private serials = new Float64Array(1024);
  private events = new Int32Array(1024);
  private size = 0;
  private serial = 0;

  constructor(
    private readonly pool: EventPool,
    private readonly meter?: TraversalMeter,
  ) {}

  insert(event: number): void {
    if (this.size === this.events.length) {
      this.times = grown(this.times, 2 * this.size);
      this.serials = grown(this.serials, 2 * this.size);
      this.events = grown(this.events, 2 * this.size);
    }
    const examined = this.siftUp(this.size++, event, this.pool.time[event], this.serial++);
    this.meter?.countSearch(examined);
  }

  /** Sinks the hole to a leaf, which takes one comparison a level, and lets the last entry rise from there. */
  remove(event: number): void {
    const { times, serials, events } = this;
    const { across } = this.pool;
    const last = --this.size;
    let hole = across[event];
    if (hole === last) return;
    let examined = 0;
    for (let child = 2 * hole + 1; child < last; child = 2 * hole + 1, examined += 2) {
      if (child + 1 < last) {
        const left = times[child];
        const right = times[child + 1];
        child += right === left ? +(serials[child + 1] < serials[child]) : +(right < left);
      }
      times[hole] = times[child];
      serials[hole] = serials[child];
      across[(events[hole] = events[child])] = hole;
      hole = child;
    }
    examined += this.siftUp(hole, events[last], times[last], serials[last]);
    this.meter?.countUpkeep(examined);
  }

  firstTime(): number {
    return this.size === 0 ? Infinity : this.times[0];
  }

  takeFirstTime(): number {
    if (this.size === 0) return NO_EVENT;
    const { next } = this.pool;
    const when = this.times[0];
    const first = this.events[0];
    for (let event = first; event !== NO_EVENT; event = next[event]) {
      this.remove(event);
      next[event] = this.firstTime() === when ? this.events[0] : NO_EVENT;
    }
    return first;
  }

  private siftUp(hole: number, event: number, when: number, serial: number): number {
    const { times, serials, events } = this;
    const { across } = this.pool;
    let examined = 0;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      examined++;
      if (times[parent] < when || (times[parent] === when && serials[parent] < serial)) break;
      times[hole] = times[parent];
      serials[hole] = serials[parent];
      across[(events[hole] = events[parent])] = hole;
      hole = parent;
    }
    times[hole] = when;
    serials[hole] = serial;
    across[(events[hole] = event)] = hole;
    return examined;
  }
}
