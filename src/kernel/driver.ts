/**
 * Runs handlers and processes on an executive. A subcycle goes: the events of the vertical list; the activation of
 * ready processes; whatever else shares the executive, such as gates; bookkeeping for conditions, then for semaphores.
 */
import { ActiveList } from './active-list.js';
import { misuse, SimulationError } from './errors.js';
import { NO_EVENT } from './event-pool.js';
import type { Executive } from './executive.js';
import { Priorities } from './priorities.js';
import { Process, resumeBody, type ProcessBody } from './process.js';
import { ReadyList } from './ready-list.js';
import { ScheduledEvent } from './scheduled-event.js';
import { Slots } from './slots.js';
import type { Condition } from './state.js';
import type { TimeBase } from './time-base.js';
import { isWaitable } from './waitable.js';
import { Watchdog } from './watchdog.js';

const ACTIVATION_PHASE = 50;
const BOOKKEEPING_PHASE = 200;
const MOST_NAMES_SHOWN = 12;

export interface TraceEntry {
  readonly time: number;
  readonly name: string;
  /** `event` is a handler's; the others are a process's. */
  readonly action: 'event' | 'start' | 'resume' | 'delay' | 'wait' | 'end';
  /** For `delay`, how long; for `wait`, what for. Else empty. */
  readonly detail: string;
}

export class Driver {
  readonly priorities = new Priorities();
  readonly processes = new Slots<Process>();
  readonly activeConditions = new ActiveList();
  readonly activeSemaphores = new ActiveList();
  /** The condition being evaluated, which depends on whatever is read. */
  reader: Condition | undefined = undefined;
  tracer: ((entry: TraceEntry) => void) | undefined = undefined;
  /** Set while a paced run sleeps. */
  endSleep: (() => void) | undefined = undefined;
  /** Halt after each handler or process. */
  stepping = false;
  /** The last `runInstant` was cut short. */
  halted = false;
  dispatching = false;
  private readonly watchdog: Watchdog;
  private readonly ready = new ReadyList(this.priorities, () => this.isQuiet());
  private readonly handlers = new Slots<ScheduledEvent>();
  private readonly nextCycle: (() => void)[] = [];
  private readonly handlerCode: number;
  private readonly processCode: number;
  /** Nothing else has phases on the executive, so subcycles can follow each other without going back to it. */
  private alone = true;
  private failure: unknown = undefined;
  private created = 0;

  constructor(
    readonly executive: Executive,
    readonly timeBase: TimeBase,
    zeroTimeLimit: number,
  ) {
    this.watchdog = new Watchdog(zeroTimeLimit);
    this.handlerCode = executive.table.define('handler', (slot) => this.runHandler(slot));
    this.processCode = executive.table.define('process', (slot) => this.makeReady(this.processes.items[slot]!));
    executive.addPhase({ order: ACTIVATION_PHASE, run: () => (this.alone ? this.runSubcycles() : this.activate()) });
  }

  /** Makes room for others' phases before the bookkeeping, which is put off until `settle` gives true. */
  share(settle: () => boolean): void {
    const { executive } = this;
    this.alone = false;
    executive.addPhase({
      order: BOOKKEEPING_PHASE,
      run: () => {
        if (settle() && this.keepBooks()) executive.requestSubcycle();
      },
    });
  }

  /** In ticks. */
  get now(): number {
    return this.executive.now;
  }

  /** In the model's unit. */
  get time(): number {
    return this.timeBase.toTime(this.executive.now);
  }

  /** Runs the next instant, or as much of it as comes before a halt, and throws what went wrong in it. */
  runInstant(latest: number): boolean {
    this.halted = false;
    this.dispatching = true;
    this.watchdog.restart();
    let ran: boolean;
    try {
      ran = this.executive.runInstant(latest);
    } finally {
      this.dispatching = false;
    }
    const { failure } = this;
    if (failure === undefined) return ran;
    this.failure = undefined;
    throw failure;
  }

  halt(): void {
    this.halted = true;
    if (this.dispatching) this.executive.halt();
  }

  /** Comes before any change to the model, because one made from outside a run needs a subcycle to see to it. */
  notice(): void {
    if (this.dispatching) return;
    this.endSleep?.();
    this.executive.requestSubcycle();
  }

  schedule(ticks: number, handler: () => void, name: string | undefined): ScheduledEvent {
    const scheduled = new ScheduledEvent(this, requireReachable(ticks), handler, name);
    if (ticks === this.now) scheduled.round = this.watchdog.nextRound;
    scheduled.event = this.executive.schedule(ticks, this.handlerCode, this.handlers.add(scheduled));
    return scheduled;
  }

  unschedule(scheduled: ScheduledEvent): void {
    this.handlers.delete(this.executive.pool.argument[scheduled.event]);
    this.executive.remove(scheduled.event);
    scheduled.event = NO_EVENT;
  }

  /** With no delay, the process goes straight to the end of the ready list. */
  fork<Result>(name: string, body: ProcessBody<Result, unknown>, delay: number | undefined): Process<Result> {
    this.notice();
    const process = new Process(this, name, ++this.created, body);
    process.slot = this.processes.add(process);
    if (delay === undefined) this.makeReady(process);
    else this.delay(process, delay);
    return process;
  }

  /** Ends a wait. `value` is what the process's `yield` gives. */
  wake(process: Process, value: unknown): void {
    process.received = value;
    if (process.timer !== undefined) {
      process.timer.cancel();
      process.timer = undefined;
      process.received = true;
    }
    this.makeReady(process);
  }

  /** Does something once nothing else is ready, still at this time. */
  afterCycle(action: () => void): void {
    this.nextCycle.push(action);
  }

  retire(process: Process, state: 'done' | 'cancelled' | 'failed'): void {
    process.state = state;
    this.processes.delete(process.slot);
    if (process.rank !== undefined) this.priorities.forget(process.rank);
    process.wakeWaiters();
  }

  /** Halts the run, which then throws the model's exception with its place. */
  fail(kind: string, name: string, cause: unknown): void {
    const why = cause instanceof Error ? cause.message : String(cause);
    const message = `${kind} '${name}' failed at time ${this.timeBase.format(this.now)}: ${why}`;
    this.abort(new SimulationError('failure', message, { time: this.time, names: [name], cause }));
  }

  abort(error: unknown): void {
    this.failure ??= error;
    this.halt();
  }

  private makeReady(process: Process): void {
    process.state = 'ready';
    process.round = this.watchdog.nextRound;
    this.ready.add(process);
  }

  private delay(process: Process, ticks: number): void {
    const { executive } = this;
    const time = executive.now + ticks;
    if (time === executive.now) this.delayByZero(process);
    else process.event = executive.schedule(requireReachable(time), this.processCode, process.slot);
  }

  private delayByZero(process: Process): void {
    this.afterCycle(() => process.ended || this.makeReady(process));
  }

  private runHandler(slot: number): void {
    const scheduled = this.handlers.items[slot]!;
    this.handlers.delete(slot);
    scheduled.event = NO_EVENT;
    if ((this.watchdog.round = scheduled.round) > this.watchdog.limit) this.watch(scheduled.name);
    try {
      this.trace(scheduled, 'event');
      scheduled.handler.call(undefined);
    } catch (error) {
      this.fail('event', scheduled.name, error);
    }
    if (this.stepping) this.halt();
  }

  private runSubcycles(): void {
    const { executive } = this;
    do {
      this.activate();
      if (this.halted || !this.keepBooks()) return;
    } while (!executive.unsettled);
    executive.requestSubcycle();
  }

  private activate(): void {
    try {
      for (let process; !this.halted && (process = this.ready.take()) !== undefined;) {
        if (process.state === 'ready') this.resume(process);
      }
    } catch (error) {
      this.abort(error);
    }
  }

  private resume(process: Process): void {
    if ((this.watchdog.round = process.round) > this.watchdog.limit) this.watch(process.name);
    const { received, started } = process;
    process.state = 'active';
    process.started = true;
    process.received = undefined;
    try {
      this.trace(process, started ? 'resume' : 'start');
      const { done, value } = resumeBody.call(process.body, received);
      if (done) {
        process.result = value;
        this.trace(process, 'end');
        this.retire(process, 'done');
      } else if (typeof value === 'object') this.wait(process, value);
      else {
        const ticks = this.timeBase.toTicks(value);
        if (this.tracer !== undefined) this.trace(process, 'delay', this.timeBase.format(ticks));
        process.state = 'delayed';
        this.delay(process, ticks);
      }
    } catch (error) {
      this.retire(process, 'failed');
      this.fail('process', process.name, error);
    }
    if (this.stepping) this.halt();
  }

  private wait(process: Process, awaited: object | null): void {
    if (!isWaitable(awaited)) {
      misuse('a process can yield only a time or something to wait for; to call another generator, write yield*');
    }
    if (awaited.driver !== this) misuse(`${awaited.describe()} belongs to another simulation`);
    if (this.tracer !== undefined) this.trace(process, 'wait', awaited.describe());
    process.state = 'waiting';
    process.awaited = awaited;
    awaited.join(process);
  }

  /** True if that leaves work for another subcycle. */
  private keepBooks(): boolean {
    this.activeConditions.keepBooks();
    this.activeSemaphores.keepBooks();
    if (!this.ready.empty || !this.activeConditions.empty) return true;
    if (this.nextCycle.length === 0 || this.executive.unsettled) return false;
    for (const action of this.nextCycle.splice(0)) action();
    return true;
  }

  private isQuiet(): boolean {
    return this.activeConditions.empty && this.activeSemaphores.empty && !this.executive.unsettled;
  }

  private trace(who: { readonly name: string }, action: TraceEntry['action'], detail = ''): void {
    this.tracer?.({ time: this.time, name: who.name, action, detail });
  }

  private watch(name: string): void {
    const names = this.watchdog.observe(name, this.processes.size);
    if (names === undefined) return;
    const more = names.length > MOST_NAMES_SHOWN ? ` and ${names.length - MOST_NAMES_SHOWN} more` : '';
    const message =
      `zero-time loop at time ${this.timeBase.format(this.now)}: after ${this.watchdog.round} rounds with no delay, ` +
      `these keep running: ${names.slice(0, MOST_NAMES_SHOWN).join(', ')}${more}. ` +
      `Put a delay in the loop or, if it does end, raise zeroTimeLimit`;
    this.abort(new SimulationError('zero-time-loop', message, { time: this.time, names }));
  }
}

function requireReachable(time: number): number {
  return time < Infinity ? time : misuse('this delay leads past the largest time');
}
