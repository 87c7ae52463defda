/**
 * Franta and Maly's two-level list, with Covington's rotation.
 *
 * The upper level is a linked list of keys, and each key owns a sublist of the lower level: a ring with its own
 * anchor. A primary key ends an interval of time and is reached by index through `primaries`, a circular buffer that
 * starts at `current`. Secondary keys split an interval that has grown. The overflow key ends the whole list.
 */
import { NO_EVENT, type EventPool } from '../event-pool.js';
import type { EventList, TraversalMeter } from './event-list.js';
import { insertFromEnd, unlink } from './ring.js';

export interface TwoLevelSettings {
  /** dx: the number of intervals, the overflow interval among them. 64 by default. */
  readonly intervals?: number;
  /** dt: the time that an interval covers. 1 by default; `intervals` of them should span twice the mean delay. */
  readonly intervalWidth?: number;
  /** dl: the most events in a sublist. By default it follows the square root of the number of events. */
  readonly sublistLimit?: number;
}

interface Key {
  readonly anchor: number;
  readonly primary: boolean;
  count: number;
  /** For a secondary key: events before this time belong here or earlier. */
  bound: number;
  earlier: Key | undefined;
  later: Key | undefined;
}

/** Interval numbers stay exact integers up to this. */
const LAST_INTERVAL = 2 ** 52;

export class TwoLevelList implements EventList {
  private readonly width: number;
  private readonly limit: number | undefined;
  private readonly keyOfAnchor = new Map<number, Key>();
  private readonly overflow: Key;
  private readonly primaries: Key[];
  private first: Key;
  private current = 0;
  /** The number of the first interval. */
  private bottom = 0;
  private size = 0;

  constructor(
    private readonly pool: EventPool,
    private readonly meter?: TraversalMeter,
    { intervals = 64, intervalWidth = 1, sublistLimit }: TwoLevelSettings = {},
  ) {
    this.width = intervalWidth;
    this.limit = sublistLimit;
    this.first = this.overflow = this.makeKey(true);
    this.primaries = Array.from({ length: intervals - 1 }, () => this.linkBefore(this.makeKey(true), this.overflow));
  }

  insert(event: number): void {
    const { primaries } = this;
    const when = this.pool.time[event];
    const offset = this.intervalOf(when) - this.bottom;
    let key = offset < primaries.length ? primaries[(this.current + offset) % primaries.length] : this.overflow;
    let examined = 1;
    for (; key.earlier?.primary === false && when < key.earlier.bound; key = key.earlier) examined++;
    examined += insertFromEnd(this.pool, key.anchor, event);
    this.meter?.countSearch(examined);
    this.size++;
    if (++key.count > (this.limit ?? Math.max(16, Math.sqrt(this.size)))) this.split(key);
  }

  remove(event: number): void {
    const { time, back } = this.pool;
    let anchor = event;
    while (time[anchor] !== -Infinity) anchor = back[anchor];
    this.takeOut(this.keyOfAnchor.get(anchor)!, event);
  }

  firstTime(): number {
    return this.size === 0 ? Infinity : this.pool.time[this.pool.across[this.firstOccupied().anchor]];
  }

  takeFirstTime(): number {
    if (this.size === 0) return NO_EVENT;
    const when = this.firstTime();
    this.rotateTo(this.intervalOf(when));
    const { time, across, next } = this.pool;
    let key = this.firstOccupied();
    const head = across[key.anchor];
    for (let event = head; event !== NO_EVENT; event = next[event]) {
      this.takeOut(key, event);
      // Splitting may have parted events of one time, but only within an interval.
      if (key.count === 0 && !key.primary) key = this.first;
      next[event] = time[across[key.anchor]] === when ? across[key.anchor] : NO_EVENT;
    }
    return head;
  }

  private intervalOf(when: number): number {
    return Math.min(Math.floor(when / this.width), LAST_INTERVAL);
  }

  private firstOccupied(): Key {
    let key = this.first;
    while (key.count === 0) key = key.later!;
    return key;
  }

  private takeOut(key: Key, event: number): void {
    unlink(this.pool, event);
    this.size--;
    if (--key.count === 0 && !key.primary) this.discard(key);
  }

  private split(key: Key): void {
    const half = this.linkBefore(this.makeKey(false), key);
    const { time, across } = this.pool;
    const count = key.count >> 1;
    let last = key.anchor;
    for (let step = 0; step < count; step++) last = across[last];
    half.bound = time[last];
    this.moveFront(key, last, count, half);
    this.meter?.countUpkeep(count);
  }

  /** Moves emptied primary keys from the head of the list to the front of the overflow interval. */
  private rotateTo(interval: number): void {
    const { primaries } = this;
    const { time, across } = this.pool;
    // After an idle gap every key moves once, however long the gap.
    this.bottom = Math.max(this.bottom, interval - primaries.length);
    for (; this.bottom < interval; this.bottom++) {
      const rotated = primaries[this.current];
      const covered = this.bottom + primaries.length;
      let key = primaries.at(this.current - 1)!.later!;
      let crossed = 1;
      for (; !key.primary && this.intervalOf(key.bound) <= covered; key = key.later!) crossed++;
      let last = key.anchor;
      let count = 0;
      for (; count < key.count && this.intervalOf(time[across[last]]) <= covered; count++) last = across[last];
      this.unlinkKey(rotated);
      this.linkBefore(rotated, key);
      if (count > 0) this.moveFront(key, last, count, rotated);
      if (key.count === 0 && !key.primary) this.discard(key);
      this.current = (this.current + 1) % primaries.length;
      this.meter?.countUpkeep(crossed + count);
    }
  }

  /** Hands a sublist's first `count` events, which end at `last`, to an empty key. */
  private moveFront(from: Key, last: number, count: number, to: Key): void {
    const { across, back } = this.pool;
    const head = across[from.anchor];
    across[from.anchor] = across[last];
    back[across[last]] = from.anchor;
    across[to.anchor] = head;
    back[head] = across[last] = to.anchor;
    back[to.anchor] = last;
    from.count -= count;
    to.count = count;
  }

  private makeKey(primary: boolean): Key {
    const anchor = this.pool.allocate(-Infinity, 0, 0);
    this.pool.across[anchor] = this.pool.back[anchor] = anchor;
    const key = { anchor, primary, count: 0, bound: Infinity, earlier: undefined, later: undefined };
    this.keyOfAnchor.set(anchor, key);
    return key;
  }

  private discard(key: Key): void {
    this.unlinkKey(key);
    this.keyOfAnchor.delete(key.anchor);
    this.pool.release(key.anchor);
  }

  private linkBefore(key: Key, later: Key): Key {
    key.earlier = later.earlier;
    key.later = later;
    if (later.earlier) later.earlier.later = key;
    else this.first = key;
    return (later.earlier = key);
  }

  private unlinkKey({ earlier, later }: Key): void {
    later!.earlier = earlier;
    if (earlier) earlier.later = later;
    else this.first = later!;
  }
}
