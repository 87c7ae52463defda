/** What a gate's output should be, and how long that takes. */
import { INPUT, PATHS, STORAGE, WIDE } from '../core-terms';
import { Gate } from './gate';
import { evaluateWide, searchPaths } from './host';
import { nextState } from './storage';
import { filtered, gateDelay, NEVER, plainPathDelay } from './values';

let pinFilter: u32 = 0;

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
export function evaluate(gate: Gate, now: f64): u32 {
  if (gate.plain) return load<u8>(gate.word);
  if (gate.kind !== STORAGE) return evaluateRare(gate, now);
  const before = gate.previous;
  return nextState(gate.behaviour, gate.projected, before, (gate.previous = wordOf(gate)), gate.holding);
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
  if (gate.kind !== PATHS) return gateDelay(gate.delays, from, to);
  const delay = plainPathDelay(gate.delays, gate.changedBits, gate.changedAt, from, to, now);
  return delay !== NEVER
    ? delay
    : searchPaths(gate.index, wordOf(gate), gate.changedBits, gate.changedAt, from, to, now);
}
