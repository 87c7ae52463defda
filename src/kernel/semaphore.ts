import type { Bookkeeper } from './active-list.js';
import type { Driver } from './driver.js';
import { requireFinite, requireWhole } from './errors.js';
import type { Process } from './process.js';
import type { RandomStream } from './random.js';
import { Dependents } from './state.js';
import type { HistogramOptions } from './statistics/histogram.js';
import type { Monitor, Monitors } from './statistics/monitor.js';
import { WaitQueue, type QueueMonitors } from './wait-queue.js';
import type { Waitable } from './waitable.js';

export const DISCIPLINES = ['fifo', 'random', 'priority'] as const;
export type Discipline = (typeof DISCIPLINES)[number];

export interface SemaphoreMonitors extends QueueMonitors {
  /** Weighted by time. Its mean over the number of units is the utilisation. */
  readonly busy: Monitor;
  /** Weighted by time. */
  readonly idle: Monitor;
}

class Request implements Waitable {
  constructor(
    private readonly semaphore: Semaphore,
    readonly units: number,
    readonly priority: number,
    readonly driver: Driver,
  ) {}

  join(process: Process): void {
    process.request = this;
    this.semaphore.enqueue(process, this.priority);
  }

  leave(process: Process): void {
    this.semaphore.dequeue(process);
  }

  describe(): string {
    return `${this.units} ${this.units === 1 ? 'unit' : 'units'} of semaphore '${this.semaphore.name}'`;
  }
}

/**
 * A pool of units with a queue. Units are granted in the bookkeeping phase, strictly in the queue's order:
 * a request that is too large for what is idle holds up those behind it, so it cannot starve.
 */
export class Semaphore implements Bookkeeper {
  /** @internal */
  nextActive: Bookkeeper | undefined = undefined;
  private readonly queue = new WaitQueue();
  private readonly dependents: Dependents;
  private readonly plainRequest: Request;
  private attached: SemaphoreMonitors | undefined = undefined;
  private available: number;
  /** In a random queue: who was drawn, and keeps the turn until there are units enough. */
  private drawn: Process | undefined = undefined;

  /** @internal */
  constructor(
    private readonly monitors: Monitors,
    readonly name: string,
    /** The units that it began with. */
    readonly units: number,
    private readonly discipline: Discipline,
    private readonly random: RandomStream | undefined,
  ) {
    this.available = units;
    this.dependents = new Dependents(monitors.driver);
    this.plainRequest = new Request(this, 1, 0, monitors.driver);
  }

  /** The units that are free: the semaphore's value. */
  get idle(): number {
    this.dependents.noteRead();
    return this.available;
  }

  /** The units that are held. Below 0 if more have been released than acquired. */
  get busy(): number {
    return this.units - this.idle;
  }

  /** The processes that wait. */
  get queued(): number {
    this.dependents.noteRead();
    return this.queue.length;
  }

  /** To be yielded. In a priority queue lower numbers go first, and equal ones first in, first out. */
  acquire(units = 1, priority = 0): Waitable {
    if (units === 1 && priority === 0) return this.plainRequest;
    return new Request(
      this,
      requireWhole('units', units, 1),
      requireFinite('priority', priority),
      this.monitors.driver,
    );
  }

  release(units = 1): void {
    if (units !== 1) requireWhole('units', units, 1);
    this.flag();
    this.available += units;
  }

  /** Starts to monitor, the first time. */
  monitor(options: { readonly histogram?: HistogramOptions } = {}): SemaphoreMonitors {
    if (this.attached === undefined) {
      const { monitors, name } = this;
      this.attached = {
        busy: monitors.make(`${name} busy`, 'time', options.histogram),
        idle: monitors.make(`${name} idle`, 'time', options.histogram),
        ...monitors.makeForQueue(name, options.histogram),
      };
      this.queue.monitors = this.attached;
      this.record(this.attached);
    }
    return this.attached;
  }

  /** @internal */
  enqueue(process: Process, priority: number): void {
    this.flag();
    this.queue.insert(process, this.discipline === 'priority' ? this.placeFor(priority) : this.queue.length);
  }

  /** @internal */
  dequeue(process: Process): void {
    this.flag();
    this.queue.delete(process);
    if (this.drawn === process) this.drawn = undefined;
  }

  /** @internal */
  keepBooks(): void {
    const { queue, random } = this;
    while (this.available > 0 && queue.length > 0) {
      if (random !== undefined && this.drawn === undefined) {
        queue.promote(random.integer(0, queue.length - 1));
        this.drawn = queue.at(0);
      }
      const { units } = queue.at(0).request!;
      if (units > this.available) break;
      this.dependents.noteChange();
      this.available -= units;
      this.drawn = undefined;
      queue.wakeFirst();
    }
    if (this.attached !== undefined) this.record(this.attached);
  }

  private flag(): void {
    this.dependents.noteChange();
    this.monitors.driver.activeSemaphores.flag(this);
  }

  private placeFor(priority: number): number {
    let low = 0;
    for (let high = this.queue.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.queue.at(middle).request!.priority <= priority) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private record({ busy, idle, queueLength }: SemaphoreMonitors): void {
    busy.record(this.units - this.available);
    idle.record(this.available);
    queueLength.record(this.queue.length);
  }
}
