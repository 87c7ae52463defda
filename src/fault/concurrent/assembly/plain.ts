/** Evaluates the table gates that have no delay and no state, for all machines at once. */
import { filtered } from '../../../logic/assembly/values';
import { delta, filters, fresh, Gate, OUTPUT, reaching } from './gate';

/** In `delta`, above the pins: it makes a machine whose fault is on this gate count as one that differs. */
const HAS_FAULT: u32 = 1 << 31;

/** Passes a machine's value through its fault. `cell` is `machine << 2`. */
// @inline
export function throughFault(cell: u32, value: u32): u32 {
  store<u8>(reaching + (cell >> 2), value);
  return filtered(load<u8>(filters + (cell >> 2)), value);
}

/** A machine's `bits` of difference from the good `word`, once its fault has acted on a pin. */
// @inline
export function withFaultyPin(cell: u32, word: u32, bits: u32, pin: u32): u32 {
  const value = ((word ^ bits) >> (pin << 1)) & 3;
  return bits ^ ((value ^ throughFault(cell, value)) << (pin << 1));
}

// @inline
function scatter(line: Gate, shift: u32): void {
  for (let at = line.differencesStart, end = line.differencesEnd, cells = delta; at < end; at += 4) {
    const entry = load<u32>(at);
    const cell = cells + (entry & ~3);
    store<u32>(cell, load<u32>(cell) | ((entry & 3) << shift));
  }
}

/** Whether it differs is too hard to predict for a branch, so the entry is written anyway. Gives the next place. */
// @inline
function emit(out: usize, cell: u32, difference: u32): usize {
  store<u32>(out, cell | difference);
  return out + ((difference + 3) & 4);
}

/** Looks up the machines of a line's list, and clears them in `delta`. One that was cleared before comes out good. */
// @inline
function gather(line: Gate, word: u32, good: u32, out: usize): usize {
  for (let at = line.differencesStart, end = line.differencesEnd, cells = delta; at < end; at += 4) {
    const cell = load<u32>(at) & ~3;
    const bits = load<u32>(cells + cell);
    store<u32>(cells + cell, 0);
    out = emit(out, cell, load<u8>(word ^ bits) ^ good);
  }
  return out;
}

/** The same for a line that was not scattered. */
// @inline
function scatterAndGather(line: Gate, shift: u32, word: u32, good: u32, out: usize): usize {
  for (let at = line.differencesStart, end = line.differencesEnd, cells = delta; at < end; at += 4) {
    const entry = load<u32>(at);
    const cell = entry & ~3;
    const bits = load<u32>(cells + cell) | ((entry & 3) << shift);
    store<u32>(cells + cell, 0);
    out = emit(out, cell, load<u8>(word ^ bits) ^ good);
  }
  return out;
}

/** Scatters only the machines that have something in `delta` already. */
// @inline
function scatterAmongOthers(line: Gate, shift: u32): void {
  for (let at = line.differencesStart, end = line.differencesEnd, cells = delta; at < end; at += 4) {
    const entry = load<u32>(at);
    const cell = cells + (entry & ~3);
    const bits = load<u32>(cell);
    if (bits !== 0) store<u32>(cell, bits | ((entry & 3) << shift));
  }
}

/** Works out the machines that have their faults here, whose inputs are all in `delta`, and clears them there. */
// @inline
function gatherFaults(gate: Gate, word: u32, good: u32, out: usize): usize {
  for (let at = gate.faultsStart, end = gate.faultsEnd; at < end;) {
    const cell = load<u32>(at);
    let bits = load<u32>(delta + cell) & ~HAS_FAULT;
    let atOutput = false;
    do {
      const pin = load<i32>(at, 4);
      if (pin === OUTPUT) atOutput = true;
      else bits = withFaultyPin(cell, word, bits, pin);
      at += 8;
    } while (at < end && load<u32>(at) === cell);
    const value = u32(load<u8>(word ^ bits));
    store<u32>(delta + cell, 0);
    out = emit(out, cell, (atOutput ? throughFault(cell, value) : value) ^ good);
  }
  return out;
}

/**
 * The longest list gets one pass where it can. If its pin cannot move the output alone, as when another holds an AND at 0,
 * only those of its machines matter that differ somewhere else too.
 */
// @inline
export function evaluatePlain(gate: Gate): void {
  const inputs = gate.inputs;
  const inputsEnd = gate.inputsEnd;
  let word = u32(gate.table);
  let longest = inputs;
  let longestBytes: usize = 0;
  let allBytes: usize = 0;
  for (let at = inputs, shift: u32 = 0; at < inputsEnd; at += 4, shift += 2) {
    const line = load<Gate>(at);
    const bytes = line.differences.bytes;
    word |= u32(line.good) << shift;
    longest = select(at, longest, bytes > longestBytes);
    longestBytes = max(bytes, longestBytes);
    allBytes += bytes;
  }
  const good = u32(load<u8>(word));
  const hasFaults = gate.faults.bytes !== 0;
  const hasOthers = allBytes !== longestBytes;
  let out = fresh;

  if (longestBytes === 0) out = gatherFaults(gate, word, good, out);
  else {
    const line = load<Gate>(longest);
    const shift = u32(longest - inputs) >> 1;
    const moves =
      (load<u8>(word ^ (1 << shift)) ^ good) |
      (load<u8>(word ^ (2 << shift)) ^ good) |
      (load<u8>(word ^ (3 << shift)) ^ good);
    if (hasOthers)
      for (let at = inputs; at < inputsEnd; at += 4) if (at !== longest) scatter(load<Gate>(at), u32(at - inputs) >> 1);
    if (moves === 0) {
      for (let at = gate.faultsStart, end = gate.faultsEnd; at < end; at += 8)
        store<u32>(delta + load<u32>(at), load<u32>(delta + load<u32>(at)) | HAS_FAULT);
      if (hasOthers || hasFaults) scatterAmongOthers(line, shift);
      out = gatherFaults(gate, word, good, out);
    } else if (hasFaults) {
      scatter(line, shift);
      out = gather(line, word, good, gatherFaults(gate, word, good, out));
    } else out = scatterAndGather(line, shift, word, good, out);
    if (hasOthers)
      for (let at = inputs; at < inputsEnd; at += 4) if (at !== longest) out = gather(load<Gate>(at), word, good, out);
  }

  // The same entries in another order count as a change, which costs only an evaluation.
  if (!gate.differences.replace(fresh, out) && good === gate.good) return;
  gate.setGood(good);
  gate.wakeReaders();
}
