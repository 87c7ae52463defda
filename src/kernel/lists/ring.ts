/**
 * A doubly linked ring of events in order of time: `across` leads to the later one and `back` to the earlier.
 * An anchor, a dummy event, closes the ring and stops every search.
 */
import { NO_EVENT, type EventPool } from '../event-pool.js';

export function linkAfter({ across, back }: EventPool, earlier: number, event: number): void {
  const later = across[earlier];
  across[earlier] = back[later] = event;
  across[event] = later;
  back[event] = earlier;
}

export function unlink({ across, back }: EventPool, event: number): void {
  across[back[event]] = across[event];
  back[across[event]] = back[event];
}

/** Searches from the late end of a ring whose anchor's time is -Infinity. Gives the number of events examined. */
export function insertFromEnd(pool: EventPool, anchor: number, event: number): number {
  const { time, back } = pool;
  const when = time[event];
  let examined = 1;
  let earlier = back[anchor];
  for (; time[earlier] > when; earlier = back[earlier]) examined++;
  linkAfter(pool, earlier, event);
  return examined;
}

/** An event list that is one ring, anchored at index 0. Its kinds differ in how they search. */
export abstract class RingList {
  constructor(
    protected readonly pool: EventPool,
    anchorTime: number,
  ) {
    pool.time[NO_EVENT] = anchorTime;
  }

  remove(event: number): void {
    unlink(this.pool, event);
  }

  firstTime(): number {
    const first = this.pool.across[NO_EVENT];
    return first === NO_EVENT ? Infinity : this.pool.time[first];
  }

  takeFirstTime(): number {
    const { time, across, back, next } = this.pool;
    const first = across[NO_EVENT];
    if (first === NO_EVENT) return NO_EVENT;
    let last = first;
    for (; time[across[last]] === time[first]; last = across[last]) next[last] = across[last];
    next[last] = NO_EVENT;
    across[NO_EVENT] = across[last];
    back[across[last]] = NO_EVENT;
    return first;
  }
}
