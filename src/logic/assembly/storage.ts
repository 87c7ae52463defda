/** The next states of storage. The host knows the rules, and its answers are kept at places hashed from the questions. */
import { allocate } from '../../platform/assembly/memory';
import { HOLDING } from '../core-terms';
import { stepStorage } from './host';

const STEP_BITS: u32 = 12;

@unmanaged
class Step {
  before: u32;
  after: u32;
  /** The behaviour, the mode and the state; never 0. */
  rest: u32;
  next: u32;
}

let steps: usize = 0;
/** How all storage behaves just now. */
export let mode: u32 = 0;

export function allocateSteps(): void {
  steps = allocate(offsetof<Step>() << STEP_BITS);
}

export function setMode(bits: u32, on: bool): void {
  mode = on ? mode | bits : mode & ~bits;
}

// @inline
export function nextState(behaviour: u32, state: u32, before: u32, after: u32, holding: u32): u32 {
  const own = mode | (holding * HOLDING);
  const rest = ((behaviour + 1) << 6) | (own << 2) | state;
  const hash = (before * 0x2c1b3c6d + after * 0x297a2d39 + rest) * 0x9e3779b1;
  const step = changetype<Step>(steps + (hash >> (32 - STEP_BITS)) * offsetof<Step>());
  if ((step.before ^ before) | (step.after ^ after) | (step.rest ^ rest)) {
    step.next = stepStorage(behaviour, state, before, after, own);
    step.before = before;
    step.after = after;
    step.rest = rest;
  }
  return step.next;
}
