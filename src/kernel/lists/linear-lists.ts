import { NO_EVENT, type EventPool } from '../event-pool.js';
import type { EventList, TraversalMeter } from './event-list.js';
import { insertFromEnd, linkAfter, RingList } from './ring.js';

/** The linear list, searched from the latest event down. */
export class DescendingList extends RingList implements EventList {
  constructor(
    pool: EventPool,
    private readonly meter?: TraversalMeter,
  ) {
    super(pool, -Infinity);
  }

  insert(event: number): void {
    const examined = insertFromEnd(this.pool, NO_EVENT, event);
    this.meter?.countSearch(examined);
  }
}

/** The linear list, searched from the earliest event up. */
export class AscendingList extends RingList implements EventList {
  constructor(
    pool: EventPool,
    private readonly meter?: TraversalMeter,
  ) {
    super(pool, Infinity);
  }

  insert(event: number): void {
    const { time, across, back } = this.pool;
    const when = time[event];
    let examined = 1;
    let later = across[NO_EVENT];
    for (; time[later] <= when; later = across[later]) examined++;
    linkAfter(this.pool, back[later], event);
    this.meter?.countSearch(examined);
  }
}
