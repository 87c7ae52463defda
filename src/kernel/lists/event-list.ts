/** The pending events of an `EventPool`, in order of time, and first in, first out within a time. */
export interface EventList {
  /** The event's time is finite, and not before that of the last events taken. */
  insert(event: number): void;
  /** Takes out any event that is in the list. */
  remove(event: number): void;
  /** The earliest time, or Infinity when the list is empty. */
  firstTime(): number;
  /** Takes out all events of the earliest time, and gives the first; `next` chains the rest. */
  takeFirstTime(): number;
}
