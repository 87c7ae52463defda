/** Puts values on lines, and wakes their readers. */
import { same } from '../../kernel/assembly/borrowed-lists';
import { allocate } from '../../platform/assembly/memory';
import { Bundle, releaseBundle } from './bundles';
import { noteChecks } from './checks';
import { CHECKED, Gate, interrupt, READ_BY_PATHS, READ_EARLY, shiftOf, WATCHED } from './gate';
import { hearChange } from './host';
import { enterIf, last, wakeIf } from '../../kernel/assembly/ready';
import { filtered, NEVER } from './values';

/** The readers of the lines that are changing in bulk, each entry with the change in its lowest two bits. */
let spread: usize = 0;
let spreadEnd: usize = 0;
/** The changes that have been found cancelled. */
export let cancelled: f64 = 0;

export function allocateSpread(readerCount: u32): void {
  spread = spreadEnd = allocate((readerCount + 4) << 2);
}

/** Tells a reader of a change, given as the XOR of the two values. */
// @inline
function tell(entry: u32, change: u32, now: f64): Gate {
  const reader = Gate.ofReader(entry);
  const bits = change << shiftOf(entry);
  reader.word ^= bits;
  if (bits & reader.sourceBits & i32(reader.plain)) reader.noteSources(bits, now);
  return reader;
}

function wakeReaders(gate: Gate, change: u32, now: f64): void {
  for (let at = gate.readers, end = gate.readersEnd; at < end; at += 4) {
    const reader = tell(load<u32>(at), change, now);
    wakeIf(reader, reader.mayChange);
  }
}

// @inline
function wakeLateReaders(gate: Gate, change: u32, now: f64): void {
  let entries = last.end;
  for (let at = gate.readers, end = gate.readersEnd; at < end; at += 4) {
    const reader = tell(load<u32>(at), change, now);
    entries = enterIf(reader, reader.mayChange, entries);
  }
  last.end = entries;
}

export function show(gate: Gate, driven: u32, now: f64): void {
  const from = gate.value;
  const to = filtered(gate.filter, driven);
  gate.driven = u8(driven);
  if (to === from) return;
  gate.value = to;
  if (gate.marks & READ_EARLY) wakeReaders(gate, from ^ to, now);
  else wakeLateReaders(gate, from ^ to, now);
  if (gate.marks & (WATCHED | CHECKED)) announce(gate, from, to, now);
}

function announce(gate: Gate, from: u32, to: u32, now: f64): void {
  if (gate.marks & CHECKED) noteChecks(gate.index, from, to, now);
  if ((gate.marks & WATCHED) === 0) return;
  interrupt();
  hearChange(gate.index, from, to, now);
}

/** Sets a gate's output and state at once, dropping any pending change. */
export function impose(gate: Gate, value: u32, now: f64): void {
  gate.due = NEVER;
  gate.projected = u8(value);
  show(gate, value, now);
}

/**
 * Changes a bundle's lines, and adds their readers to the spread. Copying four at a time, whatever their
 * number, spares a loop whose length cannot be predicted.
 */
function spreadBundle(bundle: Bundle, now: f64): u32 {
  const count = bundle.count;
  let end = spreadEnd;
  for (let at = bundle.gates, stop = at + (count << 2); at < stop; at += 4) {
    const gate = load<Gate>(at);
    if (!same(gate.due, now)) {
      cancelled++;
      continue;
    }
    gate.due = NEVER;
    const value = u32(gate.projected);
    if (gate.marks !== 0) {
      show(gate, value, now);
      continue;
    }
    const change = i32x4.splat(value ^ gate.driven);
    const readers = gate.readers;
    const bytes = gate.readersEnd - readers;
    gate.driven = u8(value);
    gate.value = value;
    v128.store(end, v128.or(v128.load(readers), change));
    for (let done: usize = 16; done < bytes; done += 16)
      v128.store(end + done, v128.or(v128.load(readers + done), change));
    end += bytes;
  }
  spreadEnd = end;
  releaseBundle(bundle);
  return count;
}

/** All words change before any is looked up, so that two changes which undo each other wake nothing. */
function wakeSpreadReaders(): void {
  const end = spreadEnd;
  spreadEnd = spread;
  for (let at = spread; at < end; at += 4) {
    const entry = load<u32>(at);
    Gate.ofReader(entry).word ^= (entry & 3) << shiftOf(entry);
  }
  let entries = last.end;
  for (let at = spread; at < end; at += 4) {
    const reader = Gate.ofReader(load<u32>(at));
    entries = enterIf(reader, reader.mayChange, entries);
  }
  last.end = entries;
}

// @inline
export function wakeSpread(): void {
  if (spreadEnd !== spread) wakeSpreadReaders();
}

/** Gives the number of changes that the event stood for. `wakeSpread` must follow the last of a vertical list. */
// @inline
export function applyEvent(argument: i32, now: f64): u32 {
  if (argument < 0) return spreadBundle(Bundle.ofArgument(argument), now);
  const gate = Gate.at(argument);
  if (!same(gate.due, now)) {
    cancelled++;
    return 1;
  }
  const value = u32(gate.projected);
  gate.due = NEVER;
  if (gate.marks & ~READ_BY_PATHS) show(gate, value, now);
  else {
    const change = value ^ gate.driven;
    gate.driven = u8(value);
    gate.value = value;
    wakeLateReaders(gate, change, now);
  }
  return 1;
}

/** Takes the arguments of events that are due, and gives the number of changes that they stood for. */
export function applyEvents(list: usize, count: u32, now: f64): u32 {
  let changes: u32 = 0;
  for (let at = list, stop = list + (count << 2); at < stop; at += 4) changes += applyEvent(load<i32>(at), now);
  wakeSpread();
  return changes;
}
