/** Ulrich's time-displaceable events: a bit map of one resource's time, a bit a slot, set where it is booked. */
import type { Driver } from './driver.js';
import { misuse, refuse } from './errors.js';
import type { ScheduledEvent } from './scheduled-event.js';

const LONGEST_APPOINTMENT = 1 << 24;
/** Times that are within this fraction of a slot past its start are taken to be at its start. */
const ROUNDING = 1e-9;

/** A bit for every whole number; only the words that have one set are stored. */
class BitMap {
  private readonly words = new Map<number, number>();

  has(bit: number): boolean {
    return ((this.words.get(Math.floor(bit / 32)) ?? 0) & (1 << (bit % 32))) !== 0;
  }

  flip(first: number, count: number): void {
    for (let bit = first; bit < first + count; bit++) {
      const index = Math.floor(bit / 32);
      const word = (this.words.get(index) ?? 0) ^ (1 << (bit % 32));
      if (word === 0) this.words.delete(index);
      else this.words.set(index, word);
    }
  }

  /** The start of the first `count` clear bits in a row, from `first` on. */
  findClear(first: number, count: number): number {
    for (let bit = first; bit < first + count; bit++) if (this.has(bit)) first = bit + 1;
    return first;
  }
}

export interface AppointmentBookOptions<Time = number> {
  /** The length of a slot. Appointments start and end on slots. 1 by default. */
  readonly slot?: Time;
  /** Time that a booking leaves free on either side, to absorb overruns. 0 by default. */
  readonly slack?: Time;
}

export class AppointmentBook<Time = number> {
  private readonly booked = new BitMap();
  private readonly byFirstSlot = new Map<number, Appointment<Time>>();
  private readonly slot: number;
  private readonly slack: number;

  /** @internal */
  constructor(
    private readonly driver: Driver,
    readonly name: string,
    { slot, slack }: AppointmentBookOptions<Time>,
  ) {
    this.slot = driver.timeBase.toTicks(slot ?? 1) || refuse('slot', 'above 0', slot);
    this.slack = this.slotsIn(slack ?? 0, 0);
  }

  /** Books the first free stretch from `earliest` on, and calls the handler when it starts. */
  book(earliest: Time, duration: Time, handler: (appointment: Appointment<Time>) => void): Appointment<Time> {
    const appointment = new Appointment(this, handler);
    const slots = this.slotsIn(duration, 1);
    const from = Math.max(this.slotAt(this.driver.timeBase.toTicks(earliest)), this.nextSlot());
    this.enter(appointment, this.booked.findClear(from - this.slack, slots + 2 * this.slack) + this.slack, slots);
    return appointment;
  }

  isFree(time: Time): boolean {
    return !this.booked.has(Math.floor(this.driver.timeBase.toTicks(time) / this.slot + ROUNDING));
  }

  /** @internal */
  slotsIn(duration: unknown, least: number): number {
    const slots = this.slotAt(this.driver.timeBase.toTicks(duration));
    return slots >= least && slots <= LONGEST_APPOINTMENT
      ? slots
      : refuse('a duration', `from ${least} to ${LONGEST_APPOINTMENT} slots`, duration);
  }

  /** @internal */
  timeOf(slot: number): number {
    return this.driver.timeBase.toTime(slot * this.slot);
  }

  /** @internal */
  advance(appointment: Appointment<Time>): void {
    this.strike(appointment);
    const first = this.booked.findClear(this.nextSlot(), appointment.slots);
    this.enter(appointment, first, appointment.slots);
  }

  /** @internal Moves or resizes an appointment. Those in its way are pushed back, in order, until gaps absorb it. */
  displace(appointment: Appointment<Time>, first: number, slots: number): Appointment<Time>[] {
    this.strike(appointment);
    const moves = [{ appointment, first, slots }];
    for (let slot = appointment.first, end = first + slots; slot < end; slot++) {
      const other = this.byFirstSlot.get(slot);
      if (other === undefined || slot + other.slots <= first) continue;
      this.strike(other);
      moves.push({ appointment: other, first: end, slots: other.slots });
      end += other.slots;
    }
    for (const move of moves) this.enter(move.appointment, move.first, move.slots);
    return moves.slice(1).map((move) => move.appointment);
  }

  /** @internal */
  strike(appointment: Appointment<Time>): void {
    appointment.event?.cancel();
    this.booked.flip(appointment.first, appointment.slots);
    this.byFirstSlot.delete(appointment.first);
  }

  /** @internal */
  nextSlot(): number {
    this.driver.endSleep?.();
    return this.slotAt(this.driver.now);
  }

  private slotAt(ticks: number): number {
    const slot = Math.ceil(ticks / this.slot - ROUNDING) + 0;
    return slot < 2 ** 52 ? slot : misuse(`this time is too late for the slots of '${this.name}'`);
  }

  private enter(appointment: Appointment<Time>, first: number, slots: number): void {
    appointment.first = first;
    appointment.slots = slots;
    this.booked.flip(first, slots);
    this.byFirstSlot.set(first, appointment);
    if (appointment.state !== 'booked') return;
    const ticks = Math.max(first * this.slot, this.driver.now);
    appointment.event = this.driver.schedule(ticks, () => appointment.begin(), `appointment with ${this.name}`);
  }
}

export class Appointment<Time = number> {
  /** For reading only. */
  state: 'booked' | 'started' | 'cancelled' = 'booked';
  /** @internal */
  first = 0;
  /** @internal */
  slots = 0;
  /** @internal */
  event: ScheduledEvent | undefined = undefined;

  /** @internal */
  constructor(
    private readonly book: AppointmentBook<Time>,
    private readonly handler: (appointment: Appointment<Time>) => void,
  ) {}

  get start(): number {
    return this.book.timeOf(this.first);
  }

  get end(): number {
    return this.book.timeOf(this.first + this.slots);
  }

  /** Moves to the earliest free stretch from now on, displacing no one. */
  advance(): void {
    this.requireBooked('advanced');
    this.book.advance(this);
  }

  /** Starts that much later. Gives the appointments that this pushed back. */
  delay(by: Time): Appointment<Time>[] {
    this.requireBooked('delayed');
    return this.book.displace(this, this.first + this.book.slotsIn(by, 0), this.slots);
  }

  /** Overruns or is cut short, even after it has started. Gives the appointments that this pushed back. */
  resize(duration: Time): Appointment<Time>[] {
    if (this.state !== 'started' || this.first + this.slots < this.book.nextSlot()) this.requireBooked('resized');
    return this.book.displace(this, this.first, this.book.slotsIn(duration, 1));
  }

  /** Frees its time. False, with no effect, if it has started or was cancelled. */
  cancel(): boolean {
    if (this.state !== 'booked') return false;
    this.book.strike(this);
    this.state = 'cancelled';
    return true;
  }

  /** @internal */
  begin(): void {
    this.state = 'started';
    this.handler(this);
  }

  private requireBooked(action: string): void {
    if (this.state === 'booked') return;
    misuse(
      `the appointment at ${this.start} cannot be ${action}: it ${this.state === 'started' ? 'is past' : 'was cancelled'}`,
    );
  }
}
