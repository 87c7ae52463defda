/**
 * The woken processes that run to completion, by priority. Each priority owns a stretch of `entries` that is large
 * enough for all its processes, and a process is queued at most once, so nothing ever grows. One more place
 * takes the write that `wakeIf` makes whether or not it wakes.
 * `occupied` has a bit for each priority that has entries. Owners walk the arrays themselves in their hot loops, and may
 * add to the last priority without setting its bit.
 */
export class ReadyQueue {
  readonly entries: Int32Array;
  /** The entries of priority p are `entries[start[p]]` to `entries[end[p] - 1]`. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** The owner clears a process's flag when it runs it. */
  readonly queued: Uint8Array;
  private readonly occupied: Int32Array;
  private firstWord = 0;

  /** `count` is the number of priorities. */
  constructor(
    readonly priority: Int32Array,
    count: number,
  ) {
    this.start = new Int32Array(count + 1);
    for (let process = 0; process < priority.length; process++) this.start[priority[process] + 1]++;
    for (let level = 0; level < count; level++) this.start[level + 1] += this.start[level] + 1;
    this.end = this.start.slice();
    this.entries = new Int32Array(priority.length + count);
    this.queued = new Uint8Array(priority.length);
    this.occupied = new Int32Array((count + 31) >> 5);
  }

  wake(process: number): void {
    if (this.queued[process] !== 0) return;
    this.queued[process] = 1;
    const level = this.priority[process];
    this.entries[this.end[level]++] = process;
    this.occupied[level >> 5] |= 1 << level;
    if (level >> 5 < this.firstWord) this.firstWord = level >> 5;
  }

  /** For a `condition` of 0 or 1 that is hard to predict: this does not branch on it. */
  wakeIf(process: number, condition: number): void {
    const { queued, end } = this;
    const wakes = condition & ~queued[process];
    const level = this.priority[process];
    queued[process] |= wakes;
    this.entries[end[level]] = process;
    end[level] += wakes;
    this.occupied[level >> 5] |= wakes << level;
    if (level >> 5 < this.firstWord) this.firstWord = level >> 5;
  }

  /** The lowest priority that has entries, or -1. */
  firstPriority(): number {
    const { occupied } = this;
    for (; this.firstWord < occupied.length; this.firstWord++) {
      const bits = occupied[this.firstWord];
      if (bits !== 0) return (this.firstWord << 5) | (31 - Math.clz32(bits & -bits));
    }
    const last = this.start.length - 2;
    return this.end[last] > this.start[last] ? last : -1;
  }

  /** Moves a priority's entries to `batch`, so that they can be woken again, and gives their number. */
  take(level: number, batch: Int32Array): number {
    const { entries, queued } = this;
    const first = this.start[level];
    const count = this.end[level] - first;
    for (let index = 0; index < count; index++) queued[(batch[index] = entries[first + index])] = 0;
    this.clear(level);
    return count;
  }

  /** Forgets a priority's entries. */
  clear(level: number): void {
    this.end[level] = this.start[level];
    this.occupied[level >> 5] &= ~(1 << level);
  }
}
