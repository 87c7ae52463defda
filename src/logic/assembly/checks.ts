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
  limit: f64;
  /** When its first and its second event last happened. */
  openedAt: f64;
  closedAt: f64;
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
  /** A bit at `from * 4 + to` for each change that counts. */
  transitions: u16;
  opens: u16;
}

/** By line, where its rows are: the starts of those for a fall, for a rise and for any other change, and the end. */
let bounds: usize = 0;
let trackers: usize = 0;
let rows: usize = 0;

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
  row.transitions = u16(transitions);
  row.opens = u16(opens);
  rows += offsetof<Row>();
}

export function openedAt(tracker: u32): f64 {
  return trackerAt(tracker).openedAt;
}

export function noteChecks(line: u32, from: u32, to: u32, now: f64): void {
  // The changes of time 0 only bring the circuit out of X.
  if (now === 0) return;
  const bound = bounds + (line << 4) + ((from + to === 1 ? to : 2) << 2);
  const transition = 1 << ((from << 2) | to);
  for (let at = load<usize>(bound), end = load<usize>(bound, 4); at < end; at += offsetof<Row>()) {
    const row = changetype<Row>(at);
    const condition = row.condition;
    if ((row.transitions & transition) === 0) continue;
    if (condition >= 0 && Gate.valueOf(condition) === 0) continue;
    if (condition < UNCONDITIONAL && evaluateCondition(UNCONDITIONAL - 1 - condition) === 0) continue;
    const tracker = row.tracker;
    let suspicious = now - tracker.openedAt < tracker.limit;
    if (!row.opens) tracker.closedAt = now;
    else {
      if (suspicious) keepEarlier(tracker.index, now);
      tracker.openedAt = now;
      suspicious = tracker.closedAt === now && tracker.countsTies !== 0;
    }
    if (!suspicious) continue;
    interrupt();
    suspect(tracker.index, now);
  }
}
