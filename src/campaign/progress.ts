/** How far a campaign is. */
export interface Progress {
  /** On average over the faults, since parts of a campaign go at their own pace. */
  readonly vectorsDone: number;
  readonly vectors: number;
  /** Of the uncollapsed faults. */
  readonly detected: number;
  readonly faults: number;
  /** An estimate, once there is one. */
  readonly secondsLeft?: number;
  /** True in the last call, whether the campaign is complete or was stopped. */
  readonly ended: boolean;
}

interface Mark {
  readonly time: number;
  readonly done: number;
}

/** Estimates the time left from the later part of the run, because a campaign speeds up as faults are dropped. */
export class Forecast {
  private readonly start = performance.now();
  private older: Mark | undefined;
  private newer: Mark | undefined;

  /** Undefined until there is some headway to go by. */
  secondsLeft(done: number, all: number): number | undefined {
    const mark = { time: performance.now() - this.start, done };
    if (this.newer === undefined || done < this.newer.done) this.older = this.newer = mark;
    else if (mark.time > 1.5 * this.newer.time && done > this.newer.done) [this.older, this.newer] = [this.newer, mark];
    const older = this.older!;
    return done > older.done ? ((all - done) * (mark.time - older.time)) / (done - older.done) / 1000 : undefined;
  }
}
