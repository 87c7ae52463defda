/**
 * Works on the executive's own pool and converging lists while they are lent; see `../loan-terms.ts`. It puts events in
 * and takes them out before the thresholds, as `../lists/converging-lists.ts` does, and leaves all else to that.
 */
import * as terms from '../loan-terms';

export const LOAN: usize = memory.data(terms.LOAN_BYTES, 16);

/** It stands for no event, and holds the threshold. */
const NO_EVENT: u32 = 0;

let free: u32 = 0;
let mask: u32 = 0;
let scale: f64 = 0;
let firstSlot: u64 = 0;
let timePoints: u32 = 0;
let waste: u32 = 0;
let pointsTaken: u32 = 0;
let instants: u32 = 0;
let inserted: u64 = 0;
/** The time of the vertical list that was taken last. */
export let latest: f64 = 0;

// @inline
function read(register: i32): f64 {
  return load<f64>(LOAN + (register << 3));
}

// @inline
function write(register: i32, value: f64): void {
  store<f64>(LOAN + (register << 3), value);
}

// @inline
function timeOf(event: u32): f64 {
  return load<f64>(event << 3, LOAN + terms.TIME_AT);
}

// @inline
export function argumentOf(event: u32): i32 {
  return load<i32>(event << 2, LOAN + terms.ARGUMENT_AT);
}

/** For times, which are never NaN or -0, this is equality in fewer instructions. */
// @inline
export function same(first: f64, second: f64): bool {
  return reinterpret<u64>(first) === reinterpret<u64>(second);
}

export function borrow(): void {
  free = u32(read(terms.FREE));
  mask = u32(read(terms.MASK));
  scale = read(terms.SCALE);
  firstSlot = u64(read(terms.FIRST_SLOT));
  timePoints = u32(read(terms.TIME_POINTS));
  latest = read(terms.LATEST);
  waste = pointsTaken = instants = 0;
  inserted = 0;
}

export function giveBack(executed: u64): void {
  write(terms.FREE, f64(free));
  write(terms.FIRST_SLOT, f64(firstSlot));
  write(terms.TIME_POINTS, f64(timePoints));
  write(terms.WASTE, f64(waste));
  write(terms.POINTS_TAKEN, f64(pointsTaken));
  write(terms.LATEST, latest);
  write(terms.INSERTED, f64(inserted));
  write(terms.EXECUTED, f64(executed));
  write(terms.INSTANTS, f64(instants));
}

/** Every event of a pool that is lent has the same code. False if the owner must schedule this one. */
// @inline
export function insert(when: f64, argument: i32, weight: u32): bool {
  const event = free;
  if (event === NO_EVENT) return false;
  if (when >= timeOf(NO_EVENT)) return false;
  const cell = event << 2;
  free = load<u32>(cell, LOAN + terms.NEXT_AT);
  inserted += weight;
  store<f64>(event << 3, when, LOAN + terms.TIME_AT);
  store<i32>(cell, argument, LOAN + terms.ARGUMENT_AT);
  store<u32>(cell, NO_EVENT, LOAN + terms.NEXT_AT);

  const unmasked = u64(i64(when * scale));
  const slot = u32(unmasked) & mask;
  let link = LOAN + terms.TABLE_AT + (slot << 2);
  let point = load<u32>(link);
  for (; timeOf(point) < when; point = load<u32>(link), waste++) link = LOAN + terms.ACROSS_AT + (point << 2);
  if (same(timeOf(point), when)) {
    const last = load<u32>(point << 2, LOAN + terms.BACK_AT);
    store<u32>(last << 2, event, LOAN + terms.NEXT_AT);
    store<u32>(point << 2, event, LOAN + terms.BACK_AT);
    store<u32>(cell, last, LOAN + terms.BACK_AT);
    return true;
  }
  store<u32>(cell, event, LOAN + terms.BACK_AT);
  store<u32>(cell, point, LOAN + terms.ACROSS_AT);
  store<u32>(link, event);
  const word = LOAN + terms.OCCUPIED_AT + ((slot >> 5) << 2);
  store<u32>(word, load<u32>(word) | (1 << slot));
  firstSlot = min(firstSlot, unmasked);
  timePoints++;
  return true;
}

/** From this time on, the thresholds must move first. */
export function minorThreshold(): f64 {
  return read(terms.MINOR_THRESHOLD);
}

/** Takes the first vertical list if it lies before `time`, which is not past that threshold. Else gives NO_EVENT. */
// @inline
export function takeBefore(time: f64): u32 {
  if (timePoints === 0) return NO_EVENT;
  const start = u32(firstSlot) & mask;
  let word = start >> 6;
  let bits = load<u64>(word << 3, LOAN + terms.OCCUPIED_AT) & (u64(-1) << start);
  for (; bits === 0; waste += 2) {
    word = (word + 1) & (mask >> 6);
    bits = load<u64>(word << 3, LOAN + terms.OCCUPIED_AT);
  }
  const slot = (word << 6) | u32(ctz(bits));
  firstSlot += (slot - start) & mask;
  const head = load<u32>(slot << 2, LOAN + terms.TABLE_AT);
  const when = timeOf(head);
  if (when >= time) return NO_EVENT;

  const successor = load<u32>(head << 2, LOAN + terms.ACROSS_AT);
  const occupied = LOAN + terms.OCCUPIED_AT + (word << 3);
  store<u32>(slot << 2, successor, LOAN + terms.TABLE_AT);
  store<u64>(occupied, load<u64>(occupied) ^ (u64(successor === NO_EVENT) << slot));
  timePoints--;
  pointsTaken++;
  instants += u32(!same(when, latest));
  latest = when;
  return head;
}

/** The argument of the first event in the next few slots, or else 0. It does not branch. */
// @inline
export function guessNext(): i32 {
  const start = u32(firstSlot) & mask;
  const bits = load<u64>(start >> 3, LOAN + terms.OCCUPIED_AT) >> (start & 7);
  return argumentOf(load<u32>(((start + u32(ctz(bits))) & mask) << 2, LOAN + terms.TABLE_AT));
}

/** Frees an event that has been taken, and gives the next of its vertical list. */
// @inline
export function release(event: u32): u32 {
  const next = load<u32>(event << 2, LOAN + terms.NEXT_AT);
  store<u32>(event << 2, free, LOAN + terms.NEXT_AT);
  free = event;
  return next;
}
