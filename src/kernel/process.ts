import type { Driver } from './driver.js';
import { refuse } from './errors.js';
import { NO_EVENT } from './event-pool.js';
import type { Rank } from './priorities.js';
import type { ScheduledEvent } from './scheduled-event.js';
import type { Waitable } from './waitable.js';

/** The body of a process. It yields a time to be delayed by, or something to wait for. */
export type ProcessBody<Result = void, Time = number> = Generator<Time | Waitable, Result, unknown>;

/** The `next` that all generators share. Calling it directly spares a look-up that differs for every kind of body. */
export const resumeBody: ProcessBody<unknown, unknown>['next'] = (function* () {})().next;

export type ProcessState =
  'scheduled' | 'ready' | 'active' | 'delayed' | 'waiting' | 'suspended' | 'done' | 'cancelled' | 'failed';

/** A running generator. Yielding a process waits for its end, and gives its result. */
export class Process<Result = unknown> implements Waitable {
  /** For reading only. */
  state: ProcessState = 'scheduled';
  /** What the body returned, once the state is `done`. */
  result: Result | undefined = undefined;
  /** @internal */
  readonly driver: Driver;
  /** @internal */
  readonly body: ProcessBody<Result, unknown>;
  /** @internal */
  slot = 0;
  /** @internal The event that will start it. */
  event = NO_EVENT;
  /** @internal */
  started = false;
  /** @internal For the watchdog. */
  round = 0;
  /** @internal */
  nextReady: Process | undefined = undefined;
  /** @internal What it last waited for. */
  awaited: Waitable | undefined = undefined;
  /** @internal The time limit of its wait. */
  timer: ScheduledEvent | undefined = undefined;
  /** @internal The value of its pending `yield`. */
  received: unknown = undefined;
  /** @internal What it last asked of a semaphore. */
  request: { readonly units: number; readonly priority: number } | undefined = undefined;
  /** @internal When it joined a monitored queue. */
  queuedAt: number | undefined = undefined;
  /** @internal Its place in the influence graph, if it has one. */
  rank: Rank | undefined = undefined;
  private waiters: Set<Process> | undefined = undefined;

  /** @internal */
  constructor(
    driver: Driver,
    readonly name: string,
    /** Counts the simulation's processes from 1, in order of creation. */
    readonly id: number,
    body: ProcessBody<Result, unknown>,
  ) {
    this.driver = driver;
    this.body = body;
  }

  get ended(): boolean {
    return this.state === 'done' || this.state === 'cancelled' || this.state === 'failed';
  }

  /** Cancels a process that has not started. False, with no effect, if it has. */
  cancel(): boolean {
    if (this.started || this.ended) return false;
    this.driver.notice();
    if (this.state === 'scheduled' && this.event !== NO_EVENT) this.driver.executive.remove(this.event);
    this.driver.retire(this, 'cancelled');
    return true;
  }

  /** Puts a suspended process on the ready list. False, with no effect, if it is not suspended. */
  activate(): boolean {
    if (this.state !== 'suspended') return false;
    this.driver.notice();
    this.driver.wake(this, undefined);
    return true;
  }

  /** Declares that this process can affect the others with no delay, so that it runs before them at any one time. */
  influences(...others: Process[]): this {
    for (const other of others) {
      if (!(other instanceof Process) || other.driver !== this.driver) {
        refuse('what a process influences', 'a process of the same simulation', other);
      }
      if (!this.ended && !other.ended) this.driver.priorities.declare(this, other);
    }
    return this;
  }

  describe(): string {
    return `the end of process '${this.name}'`;
  }

  /** @internal */
  join(process: Process): void {
    if (this.ended) this.driver.wake(process, this.result);
    else (this.waiters ??= new Set()).add(process);
  }

  /** @internal */
  leave(process: Process): void {
    this.waiters!.delete(process);
  }

  /** @internal */
  wakeWaiters(): void {
    if (this.waiters === undefined) return;
    for (const waiter of this.waiters) this.driver.wake(waiter, this.result);
    this.waiters = undefined;
  }
}
