import type { Driver } from './driver.js';
import { NO_EVENT } from './event-pool.js';

/** A handler's place in the event list. */
export class ScheduledEvent {
  /** @internal */
  event = NO_EVENT;
  /** @internal For the watchdog. */
  round = 0;
  /** @internal */
  readonly handler: () => void;

  /** @internal */
  constructor(
    private readonly driver: Driver,
    private readonly ticks: number,
    handler: () => void,
    private readonly givenName: string | undefined,
  ) {
    this.handler = handler;
  }

  get name(): string {
    return this.givenName ?? (this.handler.name || 'handler');
  }

  get time(): number {
    return this.driver.timeBase.toTime(this.ticks);
  }

  /** Neither run nor cancelled. */
  get pending(): boolean {
    return this.event !== NO_EVENT;
  }

  /** False if it was no longer pending. */
  cancel(): boolean {
    if (!this.pending) return false;
    this.driver.unschedule(this);
    return true;
  }
}
