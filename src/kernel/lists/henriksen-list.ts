/**
 * Henriksen's algorithm: a binary tree of pointers on top of the linear list.
 *
 * The tree is complete, so it is stored in order: node i has `nodeTime[i]` and `nodeEvent[i]`, its "next lower time"
 * node is i - 1, and a descent is a binary search. The last node points past the latest event. Nodes whose events
 * have been taken are left alone, since no search can choose a time that has passed.
 */
import { NO_EVENT, type EventPool } from '../event-pool.js';
import type { EventList, TraversalMeter } from './event-list.js';
import { linkAfter, RingList } from './ring.js';

/** A search that has examined this many events in vain pulls the next lower node up to the last of them. */
const PULL_AFTER = 4;

export class HenriksenList extends RingList implements EventList {
  private depth = 1;
  private nodeTime = Float64Array.of(Infinity);
  private nodeEvent = Int32Array.of(NO_EVENT);

  constructor(
    pool: EventPool,
    private readonly meter?: TraversalMeter,
  ) {
    super(pool, -Infinity);
  }

  insert(event: number): void {
    const { time, back } = this.pool;
    const when = time[event];
    let node = this.firstNodeAfter(when);
    let earlier = back[this.nodeEvent[node]];
    let examined = this.depth + 1;
    for (let sincePull = 1; time[earlier] > when; sincePull++, examined++) {
      if (sincePull < PULL_AFTER) {
        earlier = back[earlier];
        continue;
      }
      sincePull = 0;
      if (node > 0) this.point(--node, earlier);
      else {
        this.addLevel();
        node = this.nodeTime.length - 1;
        examined += this.depth;
      }
      earlier = back[this.nodeEvent[node]];
    }
    linkAfter(this.pool, earlier, event);
    this.meter?.countSearch(examined);
  }

  override remove(event: number): void {
    const { time, back } = this.pool;
    for (let node = this.firstNodeAfter(time[event]) - 1; node >= 0 && this.nodeTime[node] === time[event]; node--) {
      if (this.nodeEvent[node] === event) this.point(node, back[event]);
    }
    super.remove(event);
  }

  private firstNodeAfter(when: number): number {
    const { nodeTime } = this;
    let node = 0;
    for (let step = 1 << (this.depth - 1); step > 0; step >>= 1) if (nodeTime[node + step - 1] <= when) node += step;
    return node;
  }

  private point(node: number, event: number): void {
    this.nodeEvent[node] = event;
    this.nodeTime[node] = this.pool.time[event];
  }

  private addLevel(): void {
    const count = 2 ** ++this.depth - 1;
    this.nodeEvent = new Int32Array(count);
    this.nodeTime = new Float64Array(count).fill(-Infinity);
    this.nodeTime[count - 1] = Infinity;
  }
}
