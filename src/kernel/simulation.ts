import { AppointmentBook, type AppointmentBookOptions } from './appointments.js';
import { Driver, type TraceEntry } from './driver.js';
import { misuse, refuse, requireOneOf, requirePositive, requireWhole } from './errors.js';
import { Executive, type EventCounts } from './executive.js';
import { makeEventList, type EventListName } from './lists/by-name.js';
import { TraversalMeter } from './lists/event-list.js';
import type { TwoLevelSettings } from './lists/two-level-list.js';
import { Pacer, SYSTEM_CLOCK, type WallClock } from './pacing.js';
import { resumeBody, type Process, type ProcessBody } from './process.js';
import { RandomStream } from './random.js';
import type { ScheduledEvent } from './scheduled-event.js';
import { DISCIPLINES, Semaphore, type Discipline } from './semaphore.js';
import { Condition, StateVariable } from './state.js';
import type { HistogramOptions } from './statistics/histogram.js';
import { Monitors, type Monitor, type MonitorOptions } from './statistics/monitor.js';
import { Station } from './statistics/station.js';
import { PLAIN_TIME, type TimeBase } from './time-base.js';
import { isWaitable, LimitedWait, Suspension, type Waitable } from './waitable.js';

export interface SimulationOptions {
  /** For every random stream. 1 by default. */
  readonly seed?: number;
  /** `converging` by default. The choice changes no result. */
  readonly eventList?: EventListName;
  readonly twoLevel?: TwoLevelSettings;
  /** Keeps `traversals`. */
  readonly countTraversals?: boolean;
  /** How long a chain of causes within one instant is taken for a zero-time loop. 100,000 by default. */
  readonly zeroTimeLimit?: number;
}

export interface RunOptions<Time = number> {
  /** Runs all that happens up to and including this time, and leaves the clock there. */
  readonly until?: Time;
  /** Asked before the first instant and after each. */
  readonly stopWhen?: () => boolean;
}

export interface PacedRunOptions<Time = number> extends RunOptions<Time> {
  /** Units of simulated time in a second of wall-clock time. 1 by default. */
  readonly speed?: number;
  readonly clock?: WallClock;
}

/** Why a run ended: nothing was left to do, `until` came first, `stopWhen` held, or `stop` was called. */
export type RunEnd = 'idle' | 'time' | 'condition' | 'stopped';

export interface BlockedProcess {
  readonly process: Process;
  readonly waitsFor: string;
}

/** A discrete-event simulation: handlers, processes, and what they share. `Time` is what may be written for a time. */
export class Simulation<Time = number> {
  /** The event list's link traversals, with `countTraversals`. */
  readonly traversals: TraversalMeter | undefined;
  protected readonly driver: Driver;
  protected readonly monitors: Monitors;
  private readonly seed: number;
  private readonly streams = new Map<string, RandomStream>();
  private readonly suspension: Suspension;
  private running = false;

  constructor(options?: SimulationOptions);
  /** @internal */
  constructor(options: SimulationOptions, timeBase: TimeBase);
  constructor(options: SimulationOptions = {}, timeBase = PLAIN_TIME) {
    const { seed = 1, eventList = 'converging', twoLevel, countTraversals, zeroTimeLimit = 100_000 } = options;
    this.seed = requireWhole('seed', seed, 0);
    this.traversals = countTraversals ? new TraversalMeter() : undefined;
    const executive = new Executive((pool) => makeEventList(eventList, pool, this.traversals, twoLevel));
    this.driver = new Driver(executive, timeBase, requireWhole('zeroTimeLimit', zeroTimeLimit, 1));
    this.monitors = new Monitors(this.driver);
    this.suspension = new Suspension(this.driver);
  }

  get now(): number {
    return this.driver.time;
  }

  get counts(): EventCounts {
    return this.driver.executive.counts;
  }

  /** Calls a handler after a delay. Its name in traces and errors is the function's, unless one is given. */
  schedule(delay: Time, handler: () => void, name?: string): ScheduledEvent {
    const { driver } = this;
    driver.endSleep?.();
    return driver.schedule(driver.now + driver.timeBase.toTicks(delay), requireFunction('a handler', handler), name);
  }

  scheduleAt(time: Time, handler: () => void, name?: string): ScheduledEvent {
    const ticks = this.fromNowOn(time);
    this.driver.endSleep?.();
    return this.driver.schedule(Math.max(ticks, this.driver.now), requireFunction('a handler', handler), name);
  }

  /** Starts a process: behind those that are ready now, or after a delay. */
  fork<Result>(
    name: string,
    body: ProcessBody<Result, Time> | (() => ProcessBody<Result, Time>),
    options?: { readonly delay?: Time },
  ): Process<Result> {
    if (typeof name !== 'string') refuse("fork's first argument", "the process's name", typeof name);
    const generator = typeof body === 'function' ? body() : body;
    if (generator?.next !== resumeBody) {
      misuse(`the body of process '${name}' must be a generator: write function*, without async`);
    }
    const delay = options?.delay;
    return this.driver.fork(name, generator, delay === undefined ? undefined : this.driver.timeBase.toTicks(delay));
  }

  /** To be yielded: waits until someone calls the process's `activate`. */
  suspend(): Waitable {
    return this.suspension;
  }

  /** To be yielded: waits for at most that long. The `yield` gives true, or false if time ran out. */
  within(limit: Time, awaited: Waitable): Waitable {
    if (!isWaitable(awaited) || awaited instanceof LimitedWait) {
      misuse('within needs something to wait for that has no time limit yet');
    }
    return new LimitedWait(this.driver.timeBase.toTicks(limit), awaited);
  }

  variable<Value>(name: string, initial: Value): StateVariable<Value> {
    return new StateVariable(this.monitors, name, initial);
  }

  /** To be yielded. The predicate is evaluated again whenever a state variable or semaphore that it read changes. */
  condition(predicate: () => boolean, name?: string): Condition {
    return new Condition(this.monitors, requireFunction('a condition', predicate), name);
  }

  semaphore(name: string, units = 1, { queue = 'fifo' }: { readonly queue?: Discipline } = {}): Semaphore {
    const random =
      requireOneOf('queue', queue, DISCIPLINES) === 'random' ? this.random(`semaphore ${name}`) : undefined;
    return new Semaphore(this.monitors, name, requireWhole('units', units, 0), queue, random);
  }

  /** A monitor for values that the model records itself. Weighted by sample, by default. */
  monitor(name: string, { weighting = 'sample', histogram }: MonitorOptions = {}): Monitor {
    return this.monitors.make(name, weighting, histogram);
  }

  station(name: string, options: { readonly histogram?: HistogramOptions } = {}): Station {
    return new Station(this.monitors, name, options.histogram);
  }

  appointmentBook(name: string, options: AppointmentBookOptions<Time> = {}): AppointmentBook<Time> {
    return new AppointmentBook(this.driver, name, options);
  }

  /** The stream of that name. */
  random(name: string): RandomStream {
    if (!this.streams.has(name)) this.streams.set(name, new RandomStream(this.seed, name));
    return this.streams.get(name)!;
  }

  /** Ends a warm-up: resets every monitor, and `traversals`. */
  resetStatistics(): void {
    this.monitors.reset();
    this.traversals?.reset();
  }

  /** Tells a listener of all that handlers and processes do; with none, ends the trace. */
  trace(listener?: (entry: TraceEntry) => void): void {
    this.driver.tracer = listener;
  }

  /** The processes that wait for something other than time, in order of creation. */
  blocked(): BlockedProcess[] {
    return this.driver.processes.items
      .filter((process): process is Process => process?.state === 'waiting' || process?.state === 'suspended')
      .sort((first, second) => first.id - second.id)
      .map((process) => ({ process, waitsFor: process.awaited!.describe() }));
  }

  /** Runs as fast as it can. Another call goes on from where this one ended, even after an error. */
  run({ until, stopWhen }: RunOptions<Time> = {}): RunEnd {
    const latest = this.begin(until, stopWhen);
    try {
      for (;;) {
        const end = this.advance(latest, stopWhen);
        if (end !== undefined) return end;
      }
    } finally {
      this.running = false;
    }
  }

  /** Runs in step with the wall clock. With `until`, it waits that long for events from outside, even when idle. */
  async runPaced({ until, stopWhen, speed = 1, clock = SYSTEM_CLOCK }: PacedRunOptions<Time> = {}): Promise<RunEnd> {
    const { driver } = this;
    const pacer = new Pacer(driver, clock, requirePositive('speed', speed) / driver.timeBase.toTime(1) / 1000);
    const latest = this.begin(until, stopWhen);
    try {
      for (;;) {
        const next = Math.min(driver.executive.nextTime(), latest);
        if (next < Number.MAX_VALUE && !driver.halted && !pacer.mayRun(next) && !stopWhen?.()) {
          await pacer.sleepUntil(next);
          continue;
        }
        const end = this.advance(latest, stopWhen);
        if (end !== undefined) return end;
      }
    } finally {
      this.running = false;
    }
  }

  /** Runs one handler, or one process up to its next `yield`, or an instant that has neither. False if none is left. */
  step(): boolean {
    const { driver } = this;
    const started = driver.now;
    this.enterRun();
    driver.stepping = true;
    try {
      while (!driver.halted && driver.now === started) if (!driver.runInstant(Number.MAX_VALUE)) return false;
      return true;
    } finally {
      this.running = driver.stepping = false;
    }
  }

  /** Ends the run as soon as the handler or process that calls it returns or yields. */
  stop(): void {
    this.driver.endSleep?.();
    this.driver.halt();
  }

  private enterRun(): void {
    if (this.running) misuse('the simulation is already running');
    this.running = true;
    this.driver.halted = false;
  }

  private begin(until: Time | undefined, stopWhen: (() => boolean) | undefined): number {
    const latest = until === undefined || until === Infinity ? Number.MAX_VALUE : this.fromNowOn(until);
    if (stopWhen !== undefined) requireFunction('stopWhen', stopWhen);
    this.enterRun();
    return latest;
  }

  /** Runs an instant, or says why the run is over. */
  private advance(latest: number, stopWhen: (() => boolean) | undefined): RunEnd | undefined {
    const { driver } = this;
    if (driver.halted) return 'stopped';
    if (stopWhen?.()) return 'condition';
    if (driver.runInstant(latest)) return undefined;
    if (latest < Number.MAX_VALUE) driver.executive.advanceTo(latest);
    return driver.executive.nextTime() === Infinity ? 'idle' : 'time';
  }

  private fromNowOn(time: Time): number {
    const { timeBase, now } = this.driver;
    const ticks = timeBase.toTicks(time);
    return ticks >= now
      ? ticks
      : misuse(`time ${timeBase.format(ticks)} has passed: it is now ${timeBase.format(now)}`);
  }
}

function requireFunction<Callback>(what: string, callback: Callback): Callback {
  return typeof callback === 'function' ? callback : refuse(what, 'a function', callback);
}
