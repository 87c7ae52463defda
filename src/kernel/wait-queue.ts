import type { Process } from './process.js';
import type { Monitor } from './statistics/monitor.js';

/** The monitors of the processes that wait on a condition or a semaphore. */
export interface QueueMonitors {
  /** Weighted by time. */
  readonly queueLength: Monitor;
  /** A sample for each wait that began under the monitor and was not given up. */
  readonly queueTime: Monitor;
}

/** Waiting processes. They are `entries[head]` to `entries[end - 1]`, so that taking the first moves nothing. */
export class WaitQueue {
  monitors: QueueMonitors | undefined = undefined;
  private readonly entries: (Process | undefined)[] = [];
  private head = 0;
  private end = 0;

  get length(): number {
    return this.end - this.head;
  }

  at(index: number): Process {
    return this.entries[this.head + index]!;
  }

  insert(process: Process, index: number): void {
    process.queuedAt = this.monitors && process.driver.now;
    if (index === this.length) this.entries[this.end] = process;
    else {
      this.entries.length = this.end;
      this.entries.splice(this.head + index, 0, process);
    }
    this.end++;
  }

  /** Swaps a process with the first. */
  promote(index: number): void {
    const { entries, head } = this;
    [entries[head], entries[head + index]] = [entries[head + index], entries[head]];
  }

  /** Ends the first process's wait. */
  wakeFirst(): void {
    const process = this.dropFirst();
    const { driver, queuedAt } = process;
    if (queuedAt !== undefined) this.monitors!.queueTime.record(driver.timeBase.toTime(driver.now - queuedAt));
    driver.wake(process, undefined);
  }

  delete(process: Process): void {
    const index = this.entries.indexOf(process, this.head);
    if (index === this.head) this.dropFirst();
    else {
      this.entries.splice(index, 1);
      this.end--;
    }
  }

  private dropFirst(): Process {
    const { entries } = this;
    const process = entries[this.head]!;
    entries[this.head++] = undefined;
    if (this.head === this.end) this.head = this.end = 0;
    else if (this.head > 1024 && this.head > this.length) {
      entries.splice(0, this.head);
      this.end -= this.head;
      this.head = 0;
    }
    return process;
  }
}
