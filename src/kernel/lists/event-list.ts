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

/**
 * Counts the links that a list crosses. A list tallies a search in a local variable and reports it only if it was
 * given a meter, so nothing is stored while counting is off.
 */
export class TraversalMeter {
  insertions = 0;
  /** The entries examined in finding the places of new events, the one that ends each search among them. */
  searched = 0;
  longestSearch = 0;
  /** The links crossed in keeping the structure in order: rotating, splitting, sifting down, rebuilding. */
  upkeep = 0;

  get meanSearch(): number {
    return this.searched / this.insertions;
  }

  /** Search and upkeep together, for each insertion. */
  get meanTotal(): number {
    return (this.searched + this.upkeep) / this.insertions;
  }

  reset(): void {
    this.insertions = this.searched = this.longestSearch = this.upkeep = 0;
  }

  /** @internal */
  countSearch(links: number): void {
    this.insertions++;
    this.searched += links;
    if (links > this.longestSearch) this.longestSearch = links;
  }

  /** @internal */
  countUpkeep(links: number): void {
    this.upkeep += links;
  }
}
