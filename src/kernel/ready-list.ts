import type { Priorities } from './priorities.js';
import type { Process } from './process.js';

/**
 * The processes that can run now. Those outside the influence graph go first in, first out. Those in it follow, one
 * priority a subcycle, so that whoever they wake gets its turn before the priorities after it.
 */
export class ReadyList {
  private first: Process | undefined = undefined;
  private last: Process | undefined = undefined;
  /** When sorted, the next to run is at the end. */
  private readonly ranked: Process[] = [];
  private sorted = true;
  private openPriority = NaN;

  constructor(
    private readonly priorities: Priorities,
    /** Whether all that has run so far has had its effect. */
    private readonly isQuiet: () => boolean,
  ) {}

  get empty(): boolean {
    return this.first === undefined && this.ranked.length === 0;
  }

  add(process: Process): void {
    if (this.first === undefined) this.first = process;
    else this.last!.nextReady = process;
    this.last = process;
  }

  /** The next process of this subcycle. */
  take(): Process | undefined {
    for (let process = this.first; process !== undefined; process = this.first) {
      this.first = process.nextReady;
      process.nextReady = undefined;
      if (process.rank === undefined) return process;
      this.ranked.push(process);
      this.sorted = false;
    }
    return this.ranked.length === 0 ? undefined : this.takeRanked();
  }

  private takeRanked(): Process | undefined {
    const { ranked } = this;
    if (this.priorities.assign() || !this.sorted) ranked.sort((first, second) => compare(second, first));
    this.sorted = true;
    const { priority } = ranked[ranked.length - 1].rank!;
    if (priority !== this.openPriority && !this.isQuiet()) {
      this.openPriority = NaN;
      return undefined;
    }
    const process = ranked.pop()!;
    this.openPriority = ranked.length > 0 ? priority : NaN;
    return process;
  }
}

/** Names break ties, so that the order of creation has no say. */
function compare(first: Process, second: Process): number {
  const byName = first.name === second.name ? 0 : first.name < second.name ? -1 : 1;
  return first.rank!.priority - second.rank!.priority || byName || first.id - second.id;
}
