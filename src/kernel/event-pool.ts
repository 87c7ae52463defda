/** No event: the end of a chain. Index 0 is never handed out. */
export const NO_EVENT = 0;

export function grown<Column extends Int32Array | Float64Array>(column: Column, capacity: number): Column {
  const larger = new (column.constructor as new (length: number) => Column)(capacity);
  larger.set(column);
  return larger;
}

/**
 * Events are indexes into these columns, recycled through a free list, so scheduling allocates nothing.
 * `allocate` may replace the columns: do not hold one across it.
 */
export class EventPool {
  time = new Float64Array(1024);
  /** Picks the handler from the traverse table. */
  code = new Int32Array(1024);
  argument = new Int32Array(1024);
  /** The next event of the same time, or of the free list. */
  next = new Int32Array(1024);
  /** Two links for the event list to use as it likes. */
  across = new Int32Array(1024);
  back = new Int32Array(1024);
  private free = NO_EVENT;
  private used = 1;

  allocate(time: number, code: number, argument: number): number {
    let event = this.free;
    if (event !== NO_EVENT) this.free = this.next[event];
    else if ((event = this.used++) === this.time.length) this.grow();
    this.time[event] = time;
    this.code[event] = code;
    this.argument[event] = argument;
    return event;
  }

  release(event: number): void {
    this.next[event] = this.free;
    this.free = event;
  }

  /** Makes a vertical list of an event for each of the first `count` arguments, noted in `events`, and gives its head. */
  allocateAll(when: number, kind: number, all: Int32Array, count: number, events: Int32Array): number {
    while (this.used + count > this.time.length) this.grow();
    const { time, code, argument, next, back } = this;
    let { free } = this;
    let last = NO_EVENT;
    for (let index = 0; index < count; index++) {
      let event = free;
      if (event === NO_EVENT) event = this.used++;
      else free = next[event];
      time[event] = when;
      code[event] = kind;
      events[(argument[event] = all[index])] = event;
      back[event] = last;
      last = next[last] = event;
    }
    // The first link was written to the place of NO_EVENT.
    const head = next[NO_EVENT];
    next[NO_EVENT] = next[last] = NO_EVENT;
    back[head] = last;
    this.free = free;
    return head;
  }

  /** For events that `next` chains from `first` to `last`. */
  releaseAll(first: number, last: number): void {
    this.next[last] = this.free;
    this.free = first;
  }

  private grow(): void {
    const capacity = this.time.length * 2;
    this.time = grown(this.time, capacity);
    this.code = grown(this.code, capacity);
    this.argument = grown(this.argument, capacity);
    this.next = grown(this.next, capacity);
    this.across = grown(this.across, capacity);
    this.back = grown(this.back, capacity);
  }
}
