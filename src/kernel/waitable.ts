import type { Driver } from './driver.js';
import type { Process } from './process.js';

/** Something that a process yields in order to wait for it. */
export interface Waitable {
  /** @internal */
  readonly driver: Driver;
  /** @internal Takes a process, to be woken later through the driver. */
  join(process: Process): void;
  /** @internal Lets go of a process that has given up. */
  leave(process: Process): void;
  /** What is waited for, in words. */
  describe(): string;
}

export function isWaitable(candidate: Partial<Waitable> | null): candidate is Waitable {
  return candidate?.driver !== undefined && candidate.join !== undefined;
}

/** A wait that only `activate` ends. */
export class Suspension implements Waitable {
  constructor(readonly driver: Driver) {}

  join(process: Process): void {
    process.state = 'suspended';
  }

  leave(): void {}

  describe(): string {
    return 'activation';
  }
}

/** A wait that is given up if a whole cycle at its time limit has not ended it. */
export class LimitedWait implements Waitable {
  readonly driver: Driver;

  constructor(
    private readonly limit: number,
    private readonly inner: Waitable,
  ) {
    this.driver = inner.driver;
  }

  join(process: Process): void {
    const { driver } = this;
    const giveUp = (): void => {
      if (process.timer !== timer) return;
      this.leave(process);
      process.timer = undefined;
      driver.wake(process, false);
    };
    const timer = driver.schedule(
      driver.now + this.limit,
      () => driver.afterCycle(giveUp),
      `time limit of ${process.name}`,
    );
    process.timer = timer;
    this.inner.join(process);
  }

  leave(process: Process): void {
    this.inner.leave(process);
  }

  describe(): string {
    return `${this.inner.describe()}, for at most ${this.driver.timeBase.format(this.limit)}`;
  }
}
