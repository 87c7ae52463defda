import { EventPool, NO_EVENT } from './event-pool.js';
import { ConvergingLists } from './lists/converging-lists.js';
import type { EventList } from './lists/event-list.js';
import { EXECUTED, INSERTED, INSTANTS, LATEST, REGISTERS } from './loan-terms.js';
import { TraverseTable, type EventHandler } from './traverse-table.js';

/** Work that follows the events of each subcycle, such as running the processes that they woke. */
export interface Phase {
  /** Lower runs first. */
  readonly order: number;
  run(): void;
}

export interface EventCounts {
  /** e: the events now scheduled, cancelled ones that have not come up yet among them. */
  readonly scheduled: number;
  /** E: the events executed. */
  readonly executed: number;
  /** M: the time points that had events. */
  readonly timePoints: number;
}

interface BulkHandler {
  readonly code: number;
  readonly usual: EventHandler;
  readonly all: Int32Array;
  handle(count: number): number;
}

/** Code in WebAssembly that runs whole subcycles, events and phases, on the executive's lists; see `loan-terms.ts`. */
export interface Borrower {
  readonly buffer: ArrayBufferLike;
  readonly address: number;
  /** Runs its phase at `now`, and then takes vertical lists, none from `before` on. */
  run(now: number, before: number): void;
  /** Follows once the lists are back, and may schedule. */
  finish(): void;
}

interface Loan {
  readonly borrower: Borrower;
  readonly lists: ConvergingLists;
  readonly registers: Float64Array;
}

interface ControlEvent {
  readonly priority: number;
  readonly code: number;
  readonly argument: number;
}

/** The recent count overflows after this many events, and then the clock is compared with the last overflow's. */
const RECENT_LIMIT = 256;

// Where a halted subcycle goes on: one of these, or the index of a phase.
const NOT_HALTED = -2;
const IN_VERTICAL_LIST = -1;

/**
 * Advances time and dispatches events. An instant is a series of subcycles, each of which applies the vertical list
 * and then runs the phases. The privileged slot, for control events, comes after the last subcycle.
 */
export class Executive {
  now = 0;
  /** The subcycles run so far in this instant. */
  subcycle = 0;
  /** Time did not advance between two overflows of the recent count: a hint, not a proof, of a zero-time loop. */
  stalled = false;
  readonly pool = new EventPool();
  readonly table = new TraverseTable();
  readonly list: EventList;
  private readonly cancelledCode = this.table.define('cancelled', () => {});
  private readonly blockedCode = this.table.define('blocked', (_, event) => this.releaseBlocked(event));
  private readonly controlCode = this.table.define('control', (_, event) => this.admitControl(event));
  private readonly phases: Phase[] = [];
  private readonly blocked = new Map<number, { until: number; code: number }>();
  private readonly laterControls = new Map<number, ControlEvent>();
  private readonly privilegedSlot: ControlEvent[] = [];
  /** What is left of the vertical list being applied. */
  private vertical = NO_EVENT;
  /** The list holds events of the present time. */
  private due = false;
  private subcycleRequested = false;
  private bulk: BulkHandler | undefined;
  private loan: Loan | undefined;
  private halting = false;
  /** What `halt` took away from `vertical`, so that the loop over events needs no test of its own. */
  private heldVertical = NO_EVENT;
  private haltedAt = NOT_HALTED;
  private inserted = 0;
  private executed = 0;
  private recent = 0;
  private timePoints = 0;
  private lastTimePoint = NaN;
  private timeAtOverflow = NaN;

  constructor(makeList: (pool: EventPool) => EventList = (pool) => new ConvergingLists(pool)) {
    this.list = makeList(this.pool);
  }

  get counts(): EventCounts {
    const executed = this.executed + this.recent;
    return { scheduled: this.inserted - executed, executed, timePoints: this.timePoints };
  }

  /**
   * `time` is finite and not before `now`; this hot path leaves the check to its callers. An event of a code that is
   * handled in bulk may stand for several, which is its `weight`.
   */
  schedule(time: number, code: number, argument: number, weight = 1): number {
    const event = this.pool.allocate(time, code, argument);
    this.list.insert(event);
    this.inserted += weight;
    if (this.loan !== undefined && code !== this.bulk!.code) this.loan = undefined;
    if (time === this.now) this.due = true;
    return event;
  }

  /**
   * Adds an event code whose handler takes the first `count` arguments in `all`, and gives the sum of their weights.
   * While the traverse table has the usual entry, events that stand together in a vertical list go in one call.
   */
  defineInBulk(name: string, all: Int32Array, handle: BulkHandler['handle']): number {
    const usual: EventHandler = (argument) => {
      all[0] = argument;
      this.countRecent(handle(1) - 1);
    };
    const code = this.table.define(name, usual);
    this.bulk = { code, usual, all, handle };
    return code;
  }

  /**
   * For an executive that has had no events yet, and is never halted. The lists are lent only while all events are of the
   * code that is handled in bulk.
   */
  lendTo(borrower: Borrower): void {
    const { buffer, address } = borrower;
    if (!(this.list instanceof ConvergingLists)) return;
    this.pool.moveInto(buffer, address);
    this.list.moveInto(buffer, address);
    this.loan = { borrower, lists: this.list, registers: new Float64Array(buffer, address, REGISTERS) };
  }

  /** Marks a pending event to be skipped when it comes up. */
  cancel(event: number): void {
    if (this.pool.code[event] === this.blockedCode) this.blocked.delete(event);
    this.pool.code[event] = this.cancelledCode;
  }

  /** Takes a pending event out at once, so that the clock never moves for it. Slower than `cancel`. */
  remove(event: number): void {
    this.cancel(event);
    // One of this instant may have left the list already.
    if (this.pool.time[event] === this.now) return;
    this.list.remove(event);
    this.pool.release(event);
    this.inserted--;
  }

  /** Marks a pending event to be scheduled again, as a new event at `until`, when it comes up. */
  block(event: number, until: number): void {
    this.blocked.set(event, { until, code: this.blocked.get(event)?.code ?? this.pool.code[event] });
    this.pool.code[event] = this.blockedCode;
  }

  /** Schedules into the privileged slot of a time. Lower priorities run first, and a duplicate is dropped. */
  scheduleControl(time: number, priority: number, code: number, argument = 0): void {
    const control = { priority, code, argument };
    if (time === this.now) this.enterPrivilegedSlot(control);
    else this.laterControls.set(this.schedule(time, this.controlCode, 0), control);
  }

  addPhase(phase: Phase): void {
    this.phases.push(phase);
    this.phases.sort((first, second) => first.order - second.order);
  }

  /** Asks for the phases to run again at this time, though no event may be due. */
  requestSubcycle(): void {
    this.subcycleRequested = true;
  }

  /** Whether another subcycle will follow this one in the same instant. */
  get unsettled(): boolean {
    return this.subcycleRequested || this.due;
  }

  /**
   * From a handler or a phase: makes `runInstant` return as soon as that does. The next call goes on with the rest of
   * the vertical list, or by calling the same phase again.
   */
  halt(): void {
    if (this.halting) return;
    this.halting = true;
    this.heldVertical = this.vertical;
    this.vertical = NO_EVENT;
  }

  /** When there is next something to do; Infinity if never. */
  nextTime(): number {
    return this.hasSubcycle || this.privilegedSlot.length > 0 ? this.now : this.list.firstTime();
  }

  /** Runs all that happens at the next time. False if nothing is left, up to and including `latest`. */
  runInstant(latest = Number.MAX_VALUE): boolean {
    const time = this.nextTime();
    if (time > latest) return false;
    this.runAt(time);
    return true;
  }

  private runAt(time: number): void {
    if (time > this.now) this.moveClock(time, true);
    while (!this.halting) {
      if (this.hasSubcycle) this.runSubcycle();
      else if (this.privilegedSlot.length === 0) return;
      else {
        const { code, argument } = this.privilegedSlot.shift()!;
        this.table.row[code](argument, NO_EVENT);
      }
    }
    this.halting = false;
    this.vertical = this.heldVertical;
  }

  /** Runs every instant before `time`, and leaves the clock there. */
  runBefore(time: number): void {
    this.runAllBefore(time);
    this.advanceTo(time);
  }

  /** The same, but the clock stays at the last of them. */
  runAllBefore(time: number): void {
    for (let next; (next = this.nextTime()) < time;) {
      if (this.loan === undefined || !this.runOnLoan(this.loan, next, time)) this.runAt(next);
    }
  }

  /** It may end within an instant. False if the lists cannot be lent just now. */
  private runOnLoan({ borrower, lists, registers }: Loan, next: number, before: number): boolean {
    const mayStart = next === this.now ? this.subcycleRequested && !this.due : lists.isNear(next);
    if (!mayStart || !this.table.isNormal || !this.pool.lend(registers) || !lists.lend(registers)) return false;
    registers[LATEST] = this.lastTimePoint;
    this.subcycleRequested = false;
    borrower.run(this.now, this.privilegedSlot.length > 0 ? 0 : before);
    this.pool.reclaim(registers);
    lists.reclaim(registers);
    this.inserted += registers[INSERTED];
    this.executed += registers[EXECUTED];
    this.timePoints += registers[INSTANTS];
    this.lastTimePoint = registers[LATEST];
    if (this.lastTimePoint > this.now) this.now = this.lastTimePoint;
    this.moveClock(this.now, lists.firstTime() === this.now);
    borrower.finish();
    return true;
  }

  /** Moves the clock forward. Nothing is due before `time`. */
  advanceTo(time: number): void {
    if (time <= this.now) return;
    this.loan?.lists.advanceTo(time);
    this.moveClock(time, this.list.firstTime() === time);
  }

  private get hasSubcycle(): boolean {
    return this.unsettled || this.haltedAt !== NOT_HALTED || this.vertical !== NO_EVENT;
  }

  private moveClock(time: number, due: boolean): void {
    this.now = time;
    this.due = due;
    this.subcycle = 0;
    this.stalled = false;
  }

  private runSubcycle(): void {
    const { pool, table, phases, haltedAt, bulk } = this;
    if (this.due && haltedAt === NOT_HALTED && this.vertical === NO_EVENT) {
      this.due = false;
      this.vertical = this.list.takeFirstTime();
      if (this.lastTimePoint !== this.now) this.timePoints++;
      this.lastTimePoint = this.now;
    }
    for (let event = this.vertical; event !== NO_EVENT; event = this.vertical) {
      const handler = table.row[pool.code[event]];
      if (handler === bulk?.usual) {
        this.runInBulk(bulk, event);
        continue;
      }
      this.vertical = pool.next[event];
      this.countRecent(1);
      handler(pool.argument[event], event);
      pool.release(event);
    }
    this.haltedAt = this.halting ? IN_VERTICAL_LIST : NOT_HALTED;
    if (this.halting) return;
    if (haltedAt < 0) {
      this.subcycleRequested = false;
      this.subcycle++;
    }
    for (let index = Math.max(haltedAt, 0); index < phases.length && !this.halting; index++) {
      phases[index].run();
      if (this.halting) this.haltedAt = index;
    }
  }

  private runInBulk(bulk: BulkHandler, first: number): void {
    const { code, argument, next } = this.pool;
    const { all, code: wanted } = bulk;
    let count = 0;
    let last = first;
    let event = first;
    for (; event !== NO_EVENT && code[event] === wanted && count < all.length; event = next[(last = event)])
      all[count++] = argument[event];
    this.vertical = event;
    this.pool.releaseAll(first, last);
    this.countRecent(bulk.handle(count));
  }

  private countRecent(events: number): void {
    if ((this.recent += events) < RECENT_LIMIT) return;
    this.executed += this.recent;
    this.recent = 0;
    this.stalled = this.timeAtOverflow === this.now;
    this.timeAtOverflow = this.now;
  }

  private releaseBlocked(event: number): void {
    const { until, code } = this.blocked.get(event)!;
    this.blocked.delete(event);
    this.schedule(Math.max(until, this.now), code, this.pool.argument[event]);
  }

  private admitControl(event: number): void {
    this.enterPrivilegedSlot(this.laterControls.get(event)!);
    this.laterControls.delete(event);
  }

  private enterPrivilegedSlot(control: ControlEvent): void {
    const slot = this.privilegedSlot;
    if (slot.some(({ code, argument }) => code === control.code && argument === control.argument)) return;
    slot.splice(slot.findLastIndex(({ priority }) => priority <= control.priority) + 1, 0, control);
  }
}
