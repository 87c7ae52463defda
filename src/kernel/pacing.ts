import type { Driver } from './driver.js';

/** Wall-clock time, in milliseconds. */
export interface WallClock {
  now(): number;
  /** Resolves after about that long, or as soon as the signal is aborted. */
  sleep(milliseconds: number, signal: AbortSignal): Promise<void>;
}

/** Timers overflow past this. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** A run that has fallen behind still lets other code run this often, in milliseconds. */
const LONGEST_BUSY = 50;

export const SYSTEM_CLOCK: WallClock = {
  now: () => performance.now(),
  sleep: (milliseconds, signal) =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(Math.ceil(milliseconds), LONGEST_TIMER));
      signal.addEventListener('abort', () => resolve(clearTimeout(timer)));
    }),
};

/** Holds simulated time to T0 + S (W - W0). Every target is reckoned from the start, so lateness never adds up. */
export class Pacer {
  private readonly startTicks: number;
  private readonly startWall: number;
  private lastSleep: number;

  constructor(
    private readonly driver: Driver,
    private readonly clock: WallClock,
    private readonly ticksPerMillisecond: number,
  ) {
    this.startTicks = driver.now;
    this.startWall = this.lastSleep = clock.now();
  }

  /** Whether the wall clock has reached a simulated time, and other code has lately had a turn. */
  mayRun(ticks: number): boolean {
    const wall = this.clock.now();
    return wall >= this.wallTimeOf(ticks) && wall - this.lastSleep <= LONGEST_BUSY;
  }

  /** Sleeps until a time before which nothing is due. A change to the model ends it, at the time the wall clock shows. */
  async sleepUntil(ticks: number): Promise<void> {
    const { driver, clock } = this;
    const sleep = new AbortController();
    driver.endSleep = () => {
      driver.endSleep = undefined;
      const reached = this.startTicks + (clock.now() - this.startWall) * this.ticksPerMillisecond;
      driver.executive.advanceTo(Math.min(driver.timeBase.whole ? Math.floor(reached) : reached, ticks));
      sleep.abort();
    };
    try {
      await clock.sleep(Math.max(this.wallTimeOf(ticks) - clock.now(), 0), sleep.signal);
    } finally {
      driver.endSleep = undefined;
    }
    this.lastSleep = clock.now();
  }

  private wallTimeOf(ticks: number): number {
    return this.startWall + (ticks - this.startTicks) / this.ticksPerMillisecond;
  }
}
