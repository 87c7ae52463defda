/**
 * The gates that remember something: those with delays, storage, inputs, and the members of groups. Each has a record for
 * the good circuit, and one for every machine whose record would differ. The kernel holds one event for each gate and due
 * time, whichever machines share it; an event whose changes were all cancelled finds nothing to do.
 */
import { searchPaths } from '../../../logic/assembly/host';
import { request } from '../../../logic/assembly/requests';
import { mode, nextState } from '../../../logic/assembly/storage';
import { gateDelay, NEVER, plainPathDelay, X } from '../../../logic/assembly/values';
import { INPUT, PATHS, POWERING_UP, STORAGE, TABLE, WIDE } from '../../../logic/core-terms';
import { delta, fresh, Gate, LONG_RECORD, OUTPUT, Record } from './gate';
import { hearMove } from './host';
import { throughFault } from './plain';
import { scatterInputs, scatterResults, touched, touchedEnd, TOUCHED } from './scatter';

/** In place of a value to impose. */
export const AS_DUE: u32 = 4;
const GOOD_BEFORE = memory.data(LONG_RECORD, 16);

let reporting = false;
/** The last two times for which this evaluation has asked for an event. */
let requested: f64 = NEVER;
let requestedBefore: f64 = NEVER;

export function setReporting(wanted: bool): void {
  reporting = wanted;
}

// @inline
function copyRecord(to: usize, from: usize, stride: usize): void {
  v128.store(to, v128.load(from));
  if (stride === LONG_RECORD) v128.store(to, v128.load(from, 16), 16);
}

/** Whatever its machine. */
// @inline
function differs(record: usize, good: usize, stride: usize): bool {
  let bits = v128.and(v128.xor(v128.load(record), v128.load(good)), i32x4(15, -1, -1, -1));
  if (stride === LONG_RECORD) bits = v128.or(bits, v128.xor(v128.load(record, 16), v128.load(good, 16)));
  return v128.any_true(bits);
}

function delayOf(gate: Gate, record: Record, word: u32, from: u32, to: u32, now: f64): f64 {
  if (gate.kind !== PATHS) return gateDelay(gate.delays, from, to);
  const delay = plainPathDelay(gate.delays, record.changedBits, record.changedAt, from, to, now);
  return delay !== NEVER ? delay : searchPaths(gate.index, word, record.changedBits, record.changedAt, from, to, now);
}

/**
 * One machine's evaluation, from its record `before` to `after`, which may be the same; the key loses its machine. For
 * a wide gate, `word` is already the result. True if the record then differs from the good one.
 */
// @inline
function step(gate: Gate, word: u32, before: Record, after: Record, now: f64): bool {
  const good = gate.goodRecord;
  const projected = before.key & 3;
  let driven = (before.key >> 2) & 3;
  let due = before.due;
  let value = word & 3;
  let previous: u32 = 0;
  let pathsDiffer = false;
  if (gate.kind === TABLE) value = load<u8>(gate.table | word);
  else if (gate.kind === STORAGE)
    value = nextState(gate.behaviour, projected, before.previous, (previous = word), gate.holding);
  else if (gate.kind === PATHS) {
    const changed = mode & POWERING_UP ? 0 : (word ^ before.previous) & gate.sourceBits;
    const kept = changed === 0 || before.changedAt === now;
    previous = word;
    after.changedBits = kept ? before.changedBits | changed : changed;
    after.changedAt = kept ? before.changedAt : now;
    after.unused = 0;
    pathsDiffer = after.changedBits !== good.changedBits || after.changedAt !== good.changedAt;
  }
  if (mode & POWERING_UP) driven = value = projected === X ? value : projected;
  else if (gate.pinned) driven = value = X;
  else if (value !== projected) {
    due = NEVER;
    if (value !== driven) {
      const delay = delayOf(gate, after, word, driven, value, now);
      if (delay === 0 && gate.immediate) driven = value;
      else if ((due = now + delay) !== requested && due !== requestedBefore) {
        requestedBefore = requested;
        request((requested = due), gate.index, 1);
      }
    }
  }
  const key = (driven << 2) | value;
  after.key = key;
  after.previous = previous;
  after.due = due;
  return bool(i32(key !== good.key) | i32(previous !== good.previous) | i32(due !== good.due) | i32(pathsDiffer));
}

/** Steps a machine into a new record at `out`, and clears it in `delta`. Gives the next place. */
// @inline
function stepMachine(gate: Gate, cell: u32, word: u32, before: usize, out: usize, now: f64): usize {
  const bits = load<u32>(delta + cell) & (TOUCHED - 1);
  const after = changetype<Record>(out);
  store<u32>(delta + cell, 0);
  const isKept = step(gate, word ^ bits, changetype<Record>(before), after, now);
  after.key |= cell << 2;
  return out + usize(isKept) * gate.stride;
}

/** Works out every machine's record from the gate's inputs. True if it must be published at once. */
export function evaluate(gate: Gate, now: f64): bool {
  if (gate.kind === INPUT) return (mode & POWERING_UP) !== 0;
  const word = gate.kind === WIDE ? scatterResults(gate) : scatterInputs(gate);
  const good = gate.goodRecord;
  copyRecord(GOOD_BEFORE, changetype<usize>(good), gate.stride);
  requested = requestedBefore = NEVER;
  step(gate, word, good, good, now);
  let out = fresh;
  for (let at = gate.recordsStart, end = gate.recordsEnd; at < end; at += gate.stride)
    out = stepMachine(gate, (load<u32>(at) >> 4) << 2, word, at, out, now);
  for (let at = touched, end = touchedEnd; at < end; at += 4)
    if (load<u32>(delta + load<u32>(at)) !== 0) out = stepMachine(gate, load<u32>(at), word, GOOD_BEFORE, out, now);
  gate.records.replace(fresh, out);
  return (mode & POWERING_UP) !== 0 || gate.immediate !== 0;
}

/** Shows the driven values on the gate's line, through any faults on it. */
export function publish(gate: Gate): void {
  const cells = delta;
  const stride = usize(gate.stride);
  const good = (gate.goodRecord.key >> 2) & 3;
  const records = gate.recordsStart;
  const recordsEnd = gate.recordsEnd;
  for (let at = records; at < recordsEnd; at += stride)
    store<u32>(cells + ((load<u32>(at) >> 4) << 2), ((load<u32>(at) >> 2) & 3) ^ good);
  let out = fresh;
  for (let at = gate.faultsStart, end = gate.faultsEnd; at < end; at += 8) {
    if (load<i32>(at, 4) !== OUTPUT) continue;
    const cell = load<u32>(at);
    const difference = throughFault(cell, load<u32>(cells + cell) ^ good) ^ good;
    store<u32>(cells + cell, difference | TOUCHED);
    store<u32>(out, cell | difference);
    out += (difference + 3) & 4;
  }
  for (let at = records; at < recordsEnd; at += stride) {
    const cell = (load<u32>(at) >> 4) << 2;
    const difference = load<u32>(cells + cell);
    store<u32>(out, cell | difference);
    out += usize(difference - 1 < 3) << 2;
  }

  // The comparison ignores the order, since a group must notice that it has settled.
  let isSame = good === gate.good && out - fresh === gate.differences.bytes;
  for (let at = gate.differencesStart, end = gate.differencesEnd; isSame && at < end; at += 4)
    isSame = ((load<u32>(cells + (load<u32>(at) & ~3)) ^ load<u32>(at)) & 3) === 0;
  for (let at = records; at < recordsEnd; at += stride) store<u32>(cells + ((load<u32>(at) >> 4) << 2), 0);
  for (let at = gate.faultsStart, end = gate.faultsEnd; at < end; at += 8) store<u32>(cells + load<u32>(at), 0);
  if (isSame) return;
  if (reporting) hearMove(gate.index, good, fresh, u32(out - fresh) >> 2);
  gate.setGood(good);
  gate.differences.replace(fresh, out);
  gate.wakeReaders();
}

// @inline
function arrive(record: Record, imposed: u32, now: f64): void {
  if (imposed === AS_DUE && record.due !== now) return;
  record.key = (record.key & ~15) | ((imposed === AS_DUE ? record.key & 3 : imposed) * 5);
  record.due = NEVER;
}

/** Applies the changes now due or, given a value, that value; then drops the records that have converged. */
export function rewrite(gate: Gate, imposed: u32, now: f64): void {
  const stride = usize(gate.stride);
  const good = gate.goodRecord;
  arrive(good, imposed, now);
  let kept = gate.recordsStart;
  for (let at = kept, end = gate.recordsEnd; at < end; at += stride) {
    arrive(changetype<Record>(at), imposed, now);
    copyRecord(kept, at, stride);
    kept += usize(differs(at, changetype<usize>(good), stride)) * stride;
  }
  gate.recordsEnd = kept;
  publish(gate);
}
