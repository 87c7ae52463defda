/** What a gate's output should be, and how long that takes. */
import { allocate } from '../../platform/assembly/memory';
import { HOLDING, INPUT, PATHS, STORAGE, WIDE } from '../core-terms';
import { Gate } from './gate';
import { evaluateWide, searchPaths, stepStorage } from './host';
import { filtered } from './lines';

const STEP_BITS: u32 = 12;

/** A result of `stepStorage`, kept at a place hashed from its arguments. */
@unmanaged
class Step {
  before: u32;
  after: u32;
  /** The behaviour, the mode and the state; never 0. */
  rest: u32;
  next: u32;
}

let steps: usize = 0;
let pinFilter: u32 = 0;
/** How all storage behaves just now. */
export let mode: u32 = 0;

export function allocateSteps(): void {
  steps = allocate(offsetof<Step>() << STEP_BITS);
}

export function setMode(bits: u32, on: bool): void {
  mode = on ? mode | bits : mode & ~bits;
}

export function setPinFilter(filter: u32): void {
  pinFilter = filter;
}

/** A gate's inputs, with any fault on them. */
// @inline
export function wordOf(gate: Gate): u32 {
  let word = gate.word;
  for (let pins = gate.faultyPins; pins !== 0; pins &= pins - 1) {
    const shift = ctz(pins) << 1;
    const value = (word >> shift) & 3;
    word ^= (value ^ filtered(pinFilter, value)) << shift;
  }
  return word;
}

// @inline
function nextState(gate: Gate, after: u32): u32 {
  const before = gate.previous;
  const own = mode | (u32(gate.holding) * HOLDING);
  const rest = ((gate.behaviour + 1) << 6) | (own << 2) | gate.projected;
  const hash = (before * 0x2c1b3c6d + after * 0x297a2d39 + rest) * 0x9e3779b1;
  const step = changetype<Step>(steps + (hash >> (32 - STEP_BITS)) * offsetof<Step>());
  gate.previous = after;
  if ((step.before ^ before) | (step.after ^ after) | (step.rest ^ rest)) {
    step.next = stepStorage(gate.behaviour, gate.projected, before, after, own);
    step.before = before;
    step.after = after;
    step.rest = rest;
  }
  return step.next;
}

// @inline
export function evaluate(gate: Gate, now: f64): u32 {
  if (gate.plain) return load<u8>(gate.word);
  if (gate.kind === STORAGE) return nextState(gate, wordOf(gate));
  return evaluateRare(gate, now);
}

function evaluateRare(gate: Gate, now: f64): u32 {
  if (gate.kind === WIDE) return evaluateWide(gate.index);
  if (gate.kind === INPUT) return gate.projected;
  const word = wordOf(gate);
  if (gate.kind !== PATHS) return load<u8>(word);
  const changed = (word ^ gate.previous) & gate.sourceBits;
  gate.previous = word;
  if (changed !== 0) gate.noteSources(changed, now);
  return word & 3;
}

// @inline
export function delayOf(gate: Gate, from: u32, to: u32, now: f64): f64 {
  if (gate.kind !== PATHS) return load<f64>(gate.delays + (((from << 2) | to) << 3));
  // The short cut of `Delays.ofPaths`.
  const bits = gate.changedBits;
  const shift = ctz(bits) & 30;
  const elapsed = now - gate.changedAt;
  if (elapsed < now && from + to === 1 && (bits >> shift) - 1 < 3) {
    const delay = load<i32>(gate.delays + ((shift | to) << 2));
    if (delay >= 0) return f64(delay) > elapsed ? f64(delay) - elapsed : 0;
  }
  return searchPaths(gate.index, wordOf(gate), bits, gate.changedAt, from, to, now);
}
