/**
 * Notes the events of timing checks, and tells the host of the few that come close enough to need judging.
 * `../timing-checks.ts` fills the trackers and the rows in.
 */
import { allocate } from '../../platform/assembly/memory';
import { UNCONDITIONAL } from '../core-terms';
import { CHECKED, Gate, gateCount, interrupt } from './gate';
import { evaluateCondition, keepEarlier, suspect } from './host';

@unmanaged
class Tracker {
  /** When its second and its first event last happened; a row's `opens` chooses between them. */
  closedAt: f64;
  openedAt: f64;
  limit: f64;
  index: u32;
  /** Both events in one instant violate it, in whichever order. */
  countsTies: u32;
}

/** An event of a check on some line. */
@unmanaged
class Row {
  tracker: Tracker;
  /** The line that must not be 0, or UNCONDITIONAL, or, counting down from there, an expression of the host's. */
  condition: i32;
  /** The address of that line's value, or of a byte that is never 0. */
  enabling: usize;
  /** A bit at `from * 4 + to` for each change that counts. */
  transitions: u16;
  opens: u16;
}

/** By line, where its rows are: the starts of those for a fall, for a rise and for any other change, and the end. */
let bounds: usize = 0;
let trackers: usize = 0;
let rows: usize = 0;
/** Takes the times of the events that do not count. */
const UNUSED_TIME = memory.data(8, 8);
const NEVER_ZERO = memory.data<u8>([1]);

export function allocateChecks(trackerCount: u32, rowCount: u32): void {
  bounds = allocate(gateCount << 4);
  trackers = allocate(trackerCount * offsetof<Tracker>());
  rows = allocate(rowCount * offsetof<Row>());
}

function trackerAt(index: u32): Tracker {
  return changetype<Tracker>(trackers + index * offsetof<Tracker>());
}

export function defineTracker(index: u32, limit: f64, countsTies: bool): void {
  const tracker = trackerAt(index);
  tracker.limit = limit;
  tracker.openedAt = tracker.closedAt = -Infinity;
  tracker.index = index;
  tracker.countsTies = u32(countsTies);
}

/** Marks one of a line's four bounds at the next row. */
export function markRows(line: u32, bound: u32): void {
  Gate.at(line).marks |= u8(CHECKED);
  store<usize>(bounds + (line << 4) + (bound << 2), rows);
}

export function addRow(tracker: u32, condition: i32, transitions: u32, opens: bool): void {
  const row = changetype<Row>(rows);
  row.tracker = trackerAt(tracker);
  row.condition = condition;
  row.enabling = condition >= 0 ? Gate.addressOfValue(condition) : NEVER_ZERO;
  row.transitions = u16(transitions);
  row.opens = u16(opens);
  rows += offsetof<Row>();
}

export function openedAt(tracker: u32): f64 {
  return trackerAt(tracker).openedAt;
}

function noteClosely(row: Row, now: f64): void {
  const tracker = row.tracker;
  if (row.condition < UNCONDITIONAL && evaluateCondition(UNCONDITIONAL - 1 - row.condition) === 0) return;
  let isSuspect = now - tracker.openedAt < tracker.limit;
  if (!row.opens) tracker.closedAt = now;
  else {
    if (isSuspect) keepEarlier(tracker.index, now);
    tracker.openedAt = now;
    isSuspect = tracker.closedAt === now && tracker.countsTies !== 0;
  }
  if (!isSuspect) return;
  interrupt();
  suspect(tracker.index, now);
}

/** Nearly every event is far from the others of its check, and needs only its time noted, which takes no branch. */
export function noteChecks(line: u32, from: u32, to: u32, now: f64): void {
  // The changes of time 0 only bring the circuit out of X.
  if (now === 0) return;
  const bound = bounds + (line << 4) + ((from + to === 1 ? to : 2) << 2);
  const transition = (from << 2) | to;
  for (let at = load<usize>(bound), end = load<usize>(bound, 4); at < end; at += offsetof<Row>()) {
    const row = changetype<Row>(at);
    const tracker = row.tracker;
    const counts = (u32(row.transitions) >> transition) & u32(load<u8>(row.enabling) !== 0);
    const isClose = u32(now - tracker.openedAt < tracker.limit) | u32(tracker.closedAt >= now);
    const time = changetype<usize>(tracker) + (usize(row.opens) << 3);
    if (counts & (isClose | u32(row.condition < UNCONDITIONAL))) noteClosely(row, now);
    else store<f64>(select(time, UNUSED_TIME, counts), now);
  }
}
