import type { Bookkeeper } from './active-list.js';
import type { Driver } from './driver.js';
import { misuse } from './errors.js';
import type { Process } from './process.js';
import type { HistogramOptions } from './statistics/histogram.js';
import type { Monitor, MonitorOptions, Monitors } from './statistics/monitor.js';
import { WaitQueue, type QueueMonitors } from './wait-queue.js';
import type { Waitable } from './waitable.js';

/** The conditions that read something in their last evaluation. */
export class Dependents {
  readonly conditions = new Set<Condition>();

  constructor(private readonly driver: Driver) {}

  noteRead(): void {
    this.driver.reader?.dependOn(this);
  }

  /** Comes before a change. */
  noteChange(): void {
    const { driver } = this;
    if (driver.reader !== undefined) misuse('a condition may only read the model, not change it');
    driver.notice();
    if (this.conditions.size > 0) for (const condition of this.conditions) condition.outdate();
  }
}

/** A value that conditions can depend on and monitors can follow. */
export class StateVariable<Value> {
  private readonly dependents: Dependents;
  private readonly attached: Monitor[] = [];

  /** @internal */
  constructor(
    protected readonly monitors: Monitors,
    readonly name: string,
    private current: Value,
  ) {
    this.dependents = new Dependents(monitors.driver);
  }

  get value(): Value {
    this.dependents.noteRead();
    return this.current;
  }

  set value(value: Value) {
    this.assign(value);
  }

  /** Follows the value, as a number, from now on. Weighted by sample, each assignment is one. */
  monitor(options: MonitorOptions = {}): Monitor {
    const monitor = this.monitors.make(this.name, options.weighting ?? 'time', options.histogram);
    if (monitor.weighting === 'time') monitor.record(this.measure(this.current));
    this.attached.push(monitor);
    return monitor;
  }

  protected assign(value: Value): void {
    this.update(value);
  }

  protected measure(value: Value): number {
    return Number(value);
  }

  protected update(value: Value): void {
    if (!Object.is(value, this.current)) this.dependents.noteChange();
    for (const monitor of this.attached) monitor.record(this.measure(value));
    this.current = value;
  }
}

export interface ConditionMonitors extends QueueMonitors {
  /** 1 while the condition is true and 0 while it is false, weighted by time. */
  readonly value: Monitor;
}

/**
 * A predicate over state variables and semaphores. Yielding it waits until a bookkeeping phase finds it true.
 * It is evaluated only while someone waits or monitors, and only after a change to something that it read.
 */
export class Condition implements Waitable, Bookkeeper {
  /** @internal */
  readonly driver: Driver;
  /** @internal */
  nextActive: Bookkeeper | undefined = undefined;
  private readonly queue = new WaitQueue();
  private readonly sources: Dependents[] = [];
  private attached: ConditionMonitors | undefined = undefined;
  private holds = false;
  private outOfDate = true;

  /** @internal */
  constructor(
    private readonly monitors: Monitors,
    private readonly predicate: () => boolean,
    private readonly givenName: string | undefined,
  ) {
    this.driver = monitors.driver;
  }

  /** The predicate's text, unless it was given a name. */
  get name(): string {
    return this.givenName ?? String(this.predicate).replace(/^\(\)\s*=>\s*/, '');
  }

  /** Starts to monitor, the first time. */
  monitor(options: { readonly histogram?: HistogramOptions } = {}): ConditionMonitors {
    if (this.attached === undefined) {
      const value = this.monitors.make(`${this.name} value`, 'time', undefined);
      this.attached = { value, ...this.monitors.makeForQueue(this.name, options.histogram) };
      this.queue.monitors = this.attached;
      this.driver.notice();
      this.flag();
    }
    return this.attached;
  }

  describe(): string {
    return `condition '${this.name}'`;
  }

  /** @internal */
  join(process: Process): void {
    this.queue.insert(process, this.queue.length);
    this.flag();
  }

  /** @internal */
  leave(process: Process): void {
    this.queue.delete(process);
    this.flag();
  }

  /** @internal */
  dependOn(source: Dependents): void {
    if (source.conditions.has(this)) return;
    source.conditions.add(this);
    this.sources.push(source);
  }

  /** @internal */
  outdate(): void {
    this.outOfDate = true;
    this.flag();
  }

  /** @internal */
  keepBooks(): void {
    const { queue, attached } = this;
    if (this.outOfDate && (queue.length > 0 || attached !== undefined)) this.evaluate();
    while (this.holds && queue.length > 0) queue.wakeFirst();
    if (attached !== undefined) {
      attached.value.record(Number(this.holds));
      attached.queueLength.record(queue.length);
    } else if (queue.length === 0) {
      // An idle condition lets go of what it read, so it costs nothing and can be collected.
      this.forgetSources();
      this.outOfDate = true;
    }
  }

  private flag(): void {
    this.driver.activeConditions.flag(this);
  }

  private evaluate(): void {
    const { driver, predicate } = this;
    this.forgetSources();
    this.outOfDate = this.holds = false;
    driver.reader = this;
    try {
      this.holds = Boolean(predicate());
    } catch (error) {
      driver.fail('condition', this.name, error);
    }
    driver.reader = undefined;
  }

  private forgetSources(): void {
    for (let source; (source = this.sources.pop()) !== undefined;) source.conditions.delete(this);
  }
}
