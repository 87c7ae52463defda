import { ACROSS_AT, ARGUMENT_AT, BACK_AT, FREE, MOST_LENT, NEXT_AT, TIME_AT } from './loan-terms.js';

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
  time: Float64Array = new Float64Array(1024);
  /** Picks the handler from the traverse table. */
  code: Int32Array = new Int32Array(1024);
  argument: Int32Array = new Int32Array(1024);
  /** The next event of the same time, or of the free list. */
  next: Int32Array = new Int32Array(1024);
  /** Two links for the event list to use as it likes. */
  across: Int32Array = new Int32Array(1024);
  back: Int32Array = new Int32Array(1024);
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

  /** For events that `next` chains from `first` to `last`. */
  releaseAll(first: number, last: number): void {
    this.next[last] = this.free;
    this.free = first;
  }

  /** Moves to where a borrower can reach it; see `loan-terms.ts`. The codes stay, as a borrower has no use for them. */
  moveInto(buffer: ArrayBufferLike, address: number): void {
    if (this.time.length > MOST_LENT) return;
    const moved = <Column extends Int32Array | Float64Array>(column: Column, place: Column): Column => {
      place.set(column);
      return place;
    };
    this.time = moved(this.time, new Float64Array(buffer, address + TIME_AT, MOST_LENT));
    this.argument = moved(this.argument, new Int32Array(buffer, address + ARGUMENT_AT, MOST_LENT));
    this.next = moved(this.next, new Int32Array(buffer, address + NEXT_AT, MOST_LENT));
    this.across = moved(this.across, new Int32Array(buffer, address + ACROSS_AT, MOST_LENT));
    this.back = moved(this.back, new Int32Array(buffer, address + BACK_AT, MOST_LENT));
    this.code = grown(this.code, MOST_LENT);
  }

  /** False if it has outgrown that place. */
  lend(registers: Float64Array): boolean {
    registers[FREE] = this.free;
    return this.time.length === MOST_LENT;
  }

  reclaim(registers: Float64Array): void {
    this.free = registers[FREE] | 0;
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
