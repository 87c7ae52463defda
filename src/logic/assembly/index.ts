/** The entry points of the event simulator's core. `../gate-core.ts` has their types. */
import { wakeIf } from '../../kernel/assembly/ready';
import { TRANSPARENT } from '../core-terms';
import { FILTERED, Gate, gateCount, WATCHED } from './gate';
import { impose, show } from './lines';
import { NEVER } from './values';

export { LOAN } from '../../kernel/assembly/borrowed-lists';
export { allocateLevels } from '../../kernel/assembly/ready';
export { allocate } from '../../platform/assembly/memory';
export { REVISION } from '../core-terms';
export { addFaultyPin, connectGates, defineGate } from './building';
export { setBundling } from './bundles';
export { addRow, allocateChecks, defineTracker, markRows, openedAt } from './checks';
export { setPinFilter } from './evaluation';
export { allocateGates } from './gate';
export { applyEvents, cancelled } from './lines';
export { allocateRequests } from './requests';
export { groupIsAwake, powerUp, runGates, runRound } from './running';
export { setMode } from './storage';
export { runStretch } from './stretch';

export function imposeOn(gate: u32, value: u32, now: f64): void {
  impose(Gate.at(gate), value, now);
}

export function wake(gate: u32): void {
  wakeIf(Gate.at(gate), 1);
}

export function setFilter(line: u32, filter: u32, now: f64): void {
  const gate = Gate.at(line);
  gate.filter = u8(filter);
  gate.marks = u8((gate.marks & ~FILTERED) | (filter === TRANSPARENT ? 0 : FILTERED));
  show(gate, gate.driven, now);
}

export function setWatched(line: u32, watched: bool): void {
  const gate = Gate.at(line);
  gate.marks = u8((gate.marks & ~WATCHED) | (watched ? WATCHED : 0));
}

export function setHolding(gate: u32, holding: bool): void {
  Gate.at(gate).holding = u8(holding);
}

export function isHolding(gate: u32): bool {
  return Gate.at(gate).holding !== 0;
}

export function projectedOf(gate: u32): u32 {
  return Gate.at(gate).projected;
}

export function drivenOf(gate: u32): u32 {
  return Gate.at(gate).driven;
}

export function filterOf(line: u32): u32 {
  return Gate.at(line).filter;
}

/** Writes three numbers for each gate: all that decides the future, with times counted from now. */
export function captureState(at: usize, now: f64, longestPath: f64): void {
  for (let index: u32 = 0; index < gateCount; index++, at += 24) {
    const gate = Gate.at(index);
    store<f64>(at, f64(gate.changedBits) * 16 + f64(gate.driven * 4 + gate.projected));
    store<f64>(at, gate.due === NEVER ? NEVER : gate.due - now, 8);
    store<f64>(at, gate.changedBits === 0 ? 0 : min(now - gate.changedAt, longestPath), 16);
  }
}
