/** How often a chore is done. */
export interface Pace {
  readonly milliseconds: number;
  /** The rest after it also lasts at least this many times as long as it took, which bounds its cost. */
  readonly restRatio: number;
}

/** Does a recurring chore when it is due. */
export class Pacer {
  private due: number;

  constructor(private readonly pace: Pace) {
    this.due = performance.now() + pace.milliseconds;
  }

  whenDue(chore: () => void): void {
    const start = performance.now();
    if (start < this.due) return;
    chore();
    const end = performance.now();
    this.due = end + Math.max(this.pace.milliseconds, this.pace.restRatio * (end - start));
  }
}
