/** The entry points of the concurrent engine's core. `../core.ts` has their types. */
import { wakeIf } from '../../../kernel/assembly/ready';
import { Gate } from './gate';
import { publish, rewrite } from './records';

export { allocateLevels } from '../../../kernel/assembly/ready';
export { allocateRequests, finishRequests } from '../../../logic/assembly/requests';
export { mode, setMode } from '../../../logic/assembly/storage';
export { REVISION } from '../../../logic/core-terms';
export { allocate, release } from '../../../platform/assembly/memory';
export { allocateGates, filters, gone, goodValues, reaching } from './gate';
export { setReporting } from './records';
export { applyEvents, groupIsAwake, groupPriority, powerUp, runGates, runRound } from './running';
export { allocateScatter, wideValues } from './scatter';
export { connectGates, defineGate, measureLists, restoreGates, restoreLists } from './upkeep';
export { savedGateBytes, saveGates, saveLists, sweep } from './upkeep';

/** Sets the state and output in every machine, dropping pending changes. */
export function impose(gate: u32, value: u32): void {
  rewrite(Gate.at(gate), value, 0);
}

export function wake(gate: u32): void {
  wakeIf(Gate.at(gate), 1);
}

/** The filter of a fault on the gate's output has changed. */
export function refilter(index: u32): void {
  const gate = Gate.at(index);
  if (gate.stride === 0) wakeIf(gate, 1);
  else publish(gate);
}

export function setHolding(gate: u32, holding: bool): void {
  Gate.at(gate).holding = u8(holding);
}

export function isHolding(gate: u32): bool {
  return Gate.at(gate).holding !== 0;
}

export function setPinned(gate: u32, pinned: bool): void {
  Gate.at(gate).pinned = u8(pinned);
}

export function goodState(gate: u32): u32 {
  return Gate.at(gate).goodRecord.key & 3;
}

export function goodDue(gate: u32): f64 {
  return Gate.at(gate).goodRecord.due;
}

/** The address of a gate's three lists in a row, each a start, an end and a capacity: differences, faults, records. */
export function listsOf(gate: u32): usize {
  return changetype<usize>(Gate.at(gate).differences);
}
