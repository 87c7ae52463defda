/** Deals the faults that have anything to do in a span of frames into groups, neighbours together, and runs them. */
import { Good, ternary } from './block';
import { differenceHigh, differenceLow, Injection } from './difference';
import { Fault, listFaults, live, liveEnd, sweepFaults, transition } from './faults';
import { BEGIN_CYCLE, END_CYCLE, Frame } from './frames';
import { Node } from './graph';
import { ALIVE, BEFORE, DISTURBING, DIVERGED, KEPT, LANE_FAULTS, NOTED, POSSIBLE } from './group';
import { runSpan, SITE_HIGH, SITE_LOW, SPAN } from './group';
import { carried, carriedEnd, carry, dropStates } from './region';
import { LANES, Row, ROW, ROW_SHIFT, Word, WORD } from './row';
import { newEntries, oldEntries, reserveEntries, turnStates } from './states';
import { Trace, traceFaults } from './tracing';

/** The most sites that one node has. */
const NODE_SITES: i32 = 8;
/** As rails. */
const UNKNOWN: u8 = 2;

/** In `Fault.pile`; and the flip-flops that must differ for WIDE. */
const WITH_UNKNOWNS: u8 = 1;
const WIDE: u8 = 2;
const WIDE_STATES: u32 = 20;

/** The lanes that were given a fault. */
const DEALT = memory.data(i32(ROW), 16);
const INJECTIONS = memory.data(LANES * i32(Injection.BYTES), 16);
/** Three tables on their way from a word a lane to a row a frame: for each 8 frames, a byte a lane. */
const TABLE_BYTES: i32 = 16 * LANES;
const TURNING = memory.data(3 * TABLE_BYTES, 16);

let laneCount: i32 = 0;
let injectionsEnd: usize = INJECTIONS;
let spanStart: i32 = 0;
let spanEnd: i32 = 0;
/** In the span: the last frame that ends a cycle, the last that begins one, and the last to end one before that. Or -1. */
let lastEnd: i32 = -1;
let lastBegin: i32 = -1;
let endBeforeBegin: i32 = -1;

/** Grades a block of frames, each of which follows on the one before. */
export function gradeFrames(count: i32): void {
  traceFaults(false, false);
  for (spanStart = 0; spanStart < count; spanStart = spanEnd) {
    spanEnd = min(spanStart + SPAN, count);
    sweepFaults(Frame.vector(spanStart));
    turnStates();
    findCycleEnds();
    for (let piles = choosePiles(); piles !== 0; piles &= piles - 1) dealPile(ctz(piles));
  }
}

/** Faults that hold an X, or differ far and wide, must not slow the others down. Gives a bit for each pile in use. */
function choosePiles(): u32 {
  let piles: u32 = 0;
  for (let entry = live; entry < liveEnd; entry += 4) {
    const fault = Fault.at(entry);
    const blurred = fault.blurred || (transition && (fault.before === UNKNOWN || fault.noted === UNKNOWN));
    fault.pile = (ternary || blurred ? WITH_UNKNOWNS : 0) | (fault.stateCount >= WIDE_STATES ? WIDE : 0);
    fault.load = 0;
    piles |= 1 << u32(fault.pile);
  }
  return piles;
}

function dealPile(pile: u32): void {
  const withUnknowns = (pile & WITH_UNKNOWNS) !== 0;
  for (let entry = live; entry < liveEnd; entry += 4)
    if (Fault.at(entry).pile === pile) deal(Fault.at(entry), withUnknowns);
  runGroup(withUnknowns);
}

/** Wakes each listed fault that, from the good state, spoils a known value at some sink in this block. Gives the number left. */
export function wakeFaults(): u32 {
  if (traceFaults(false, true)) {
    for (let entry = live; entry < liveEnd; entry += 4) {
      const fault = Fault.at(entry);
      for (let word: usize = 0; word < ROW; word += WORD)
        if (v128.any_true(Trace.reaching(fault, word))) fault.dormant = 0;
    }
  }
  return listFaults(true);
}

function findCycleEnds(): void {
  lastEnd = lastBegin = endBeforeBegin = -1;
  for (let frame = spanStart; frame < spanEnd; frame++) {
    if (Frame.flags(frame) & BEGIN_CYCLE) {
      lastBegin = frame;
      endBeforeBegin = lastEnd;
    }
    if (Frame.flags(frame) & END_CYCLE) lastEnd = frame;
  }
}

function railsAt(operand: usize, frame: i32): u8 {
  return u8(
    (Row.bit(Good.lowRow(operand), frame) | (Row.bit(Good.highRow(operand), frame) << 1)) ^ (3 * (operand & 1)),
  );
}

function deal(fault: Fault, withUnknowns: bool): void {
  const word = usize(spanStart >> 3);
  // Tracing with no X about says nothing of a site that a transition fault makes X.
  const disturbing = transition && withUnknowns && !ternary ? Word.spread(1) : Trace.reaching(fault, word);
  const operand = fault.operand;
  if (fault.stateCount === 0 && !v128.any_true(disturbing)) {
    if (!transition) return;
    if (lastBegin >= 0) fault.before = endBeforeBegin < 0 ? fault.noted : railsAt(operand, endBeforeBegin);
    if (lastEnd >= 0) fault.noted = railsAt(operand, lastEnd);
    return;
  }
  const record = Node.at(fault.node);
  if (record.injection === 0) {
    if ((laneCount & 127) > 128 - NODE_SITES) laneCount = (laneCount | 127) + 1;
    if (laneCount === LANES) runGroup(withUnknowns);
    memory.fill(injectionsEnd, 0, Injection.BYTES);
    store<usize>(Injection.word(injectionsEnd), WORD * (laneCount >> 7));
    record.injection = injectionsEnd;
    injectionsEnd += Injection.BYTES;
  }
  const lane = laneCount++;
  store<Fault>(LANE_FAULTS + 4 * lane, fault);
  Row.set(Injection.lanes(record.injection, fault.place), lane & 127);
  Row.set(ALIVE, lane);
  putRails(KEPT, lane, fault.site & 1);
  putRails(BEFORE, lane, transition ? fault.before : 3 * (fault.site & 1));
  putRails(NOTED, lane, fault.noted);
  scatter(TURNING + lane, disturbing);
  scatter(TURNING + TABLE_BYTES + lane, Good.low(operand, word));
  if (withUnknowns) scatter(TURNING + 2 * TABLE_BYTES + lane, Good.high(operand, word));
  loadState(fault, lane, withUnknowns);
}

function putRails(rows: usize, lane: i32, rails: u32): void {
  if (rails & 1) Row.set(rows, lane);
  if (rails & 2) Row.set(rows + ROW, lane);
}

function takeRails(rows: usize, gap: usize, lane: i32): u8 {
  return u8(Row.bit(rows, lane) | (Row.bit(rows + gap, lane) << 1));
}

function scatter(column: usize, frames: v128): void {
  let early = i64x2.extract_lane(frames, 0);
  let late = i64x2.extract_lane(frames, 1);
  for (let byte = 0; byte < 8; byte++, column += LANES, early >>= 8, late >>= 8) {
    store<u8>(column, u8(early));
    store<u8>(column, u8(late), 8 * LANES);
  }
}

function turn(table: usize, rows: usize): void {
  for (let byte = 0; byte < 16; byte++) {
    for (let lane = 0; lane < laneCount; lane += 16) {
      let bits = v128.load(table + byte * LANES + lane);
      for (let frame = 8 * byte + 7; frame >= 8 * byte; frame--, bits = i8x16.add(bits, bits))
        store<u16>(rows + (frame << ROW_SHIFT) + (lane >> 3), i8x16.bitmask(bits));
    }
  }
}

function loadState(fault: Fault, lane: i32, withUnknowns: bool): void {
  if (fault.stateCount > 0) Row.set(DIVERGED, lane);
  for (let entry = oldEntries + 4 * fault.stateStart, end = entry + 4 * fault.stateCount; entry < end; entry += 4) {
    const source = load<u32>(entry) >> 2;
    const row = usize(source) << ROW_SHIFT;
    carry(source);
    if (load<u32>(entry) & 1) Row.set(differenceLow + row, lane);
    if (withUnknowns && load<u32>(entry) & 2) Row.set(differenceHigh + row, lane);
  }
  fault.stateCount = fault.blurred = 0;
}

function runGroup(withUnknowns: bool): void {
  if (laneCount === 0) return;
  turn(TURNING, DISTURBING);
  turn(TURNING + TABLE_BYTES, SITE_LOW);
  if (withUnknowns) turn(TURNING + 2 * TABLE_BYTES, SITE_HIGH);
  Row.copy(DEALT, ALIVE);
  const load = u16(min<u32>(runSpan(spanStart, spanEnd, withUnknowns) >> 4, u16.MAX_VALUE));

  const gap = withUnknowns ? ROW : 0;
  visitStates(withUnknowns, false);
  for (let lane = Row.next(DEALT, 0); lane < LANES; lane = Row.next(DEALT, lane + 1)) {
    const fault = Fault.at(LANE_FAULTS + 4 * lane);
    Node.at(fault.node).injection = 0;
    fault.load = load;
    fault.possible |= u8(Row.bit(POSSIBLE, lane));
    fault.before = takeRails(BEFORE, gap, lane);
    fault.noted = takeRails(NOTED, gap, lane);
    fault.stateStart = reserveEntries(fault.stateCount);
    fault.stateCount = 0;
  }
  visitStates(withUnknowns, true);
  dropStates();
  clearGroup();
}

/** Counts each fault's entries and, the second time, writes them. */
function visitStates(withUnknowns: bool, writes: bool): void {
  for (let entry = carried; entry < carriedEnd; entry += 4) {
    const source = load<u32>(entry);
    for (let half: usize = 0; half < ROW; half += 8) {
      const low = load<u64>(differenceLow + (source << ROW_SHIFT) + half);
      const high = withUnknowns ? load<u64>(differenceHigh + (source << ROW_SHIFT) + half) : low;
      for (let lanes = low | high; lanes !== 0; lanes &= lanes - 1) {
        const bit = ctz(lanes);
        const fault = Fault.at(LANE_FAULTS + 32 * half + 4 * usize(bit));
        if (writes) {
          const rails = u32((low >> bit) & 1) | (u32((high >> bit) & 1) << 1);
          store<u32>(newEntries + 4 * (fault.stateStart + fault.stateCount), (source << 2) | rails);
          fault.blurred |= u8(rails !== 3);
        }
        fault.stateCount++;
      }
    }
  }
}

function clearGroup(): void {
  laneCount = 0;
  injectionsEnd = INJECTIONS;
  Row.clear(ALIVE);
  Row.clear(DIVERGED);
  Row.clear(POSSIBLE);
  Row.clear(KEPT);
  memory.fill(BEFORE, 0, 2 * ROW);
  memory.fill(NOTED, 0, 2 * ROW);
}
