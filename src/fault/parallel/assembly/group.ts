/** Parallel faults: a group of faults, one a lane, through a span of frames, as differences from the good circuit. */
import { goodHigh, goodLow } from './block';
import { Difference, differenceHigh, differenceLow, REACHING } from './difference';
import { Fault, keepsDictionary, transition } from './faults';
import { BEGIN_CYCLE, END_CYCLE, FAULT_FREE, Frame, LOAD, READ_OUTPUTS, READ_STATES } from './frames';
import { firstNextState, firstSink, firstState } from './graph';
import { carried, carriedEnd, emptyRegion, EPOCH, forgetStates, join, regionSize, restartRegion } from './region';
import { renewRegion, shown, shownEnd, sweepRegion } from './region';
import { LANES, Row, ROW, ROW_SHIFT, Word, WORD } from './row';

/** The frames of one word of the block. */
export const SPAN: i32 = 128;
/** A region is started afresh when it is this many times what its first frame needed, and some; sooner between epochs. */
const GROWTH: u32 = 3;
const SMALL_REGION: u32 = 64;

/** By lane, its fault. */
export const LANE_FAULTS = memory.data(4 * LANES, 4);
/** Rows: the lanes not dropped, those with a flip-flop that differs, and those that have shown X against a known value. */
export const ALIVE = memory.data(i32(ROW), 16);
export const DIVERGED = memory.data(i32(ROW), 16);
export const POSSIBLE = memory.data(i32(ROW), 16);
/** Rows: the value that each site keeps; two rails of what it had in the cycle before, and at the last end of a cycle. */
export const KEPT = memory.data(i32(ROW), 16);
export const BEFORE = memory.data(i32(2 * ROW), 16);
export const NOTED = memory.data(i32(2 * ROW), 16);
/** A row for each frame of the span: the lanes whose fault alone would change a sink, and the rails of each good site. */
export const DISTURBING = memory.data(SPAN * i32(ROW), 16);
export const SITE_LOW = memory.data(SPAN * i32(ROW), 16);
export const SITE_HIGH = memory.data(SPAN * i32(ROW), 16);

/** Rows: the lanes whose sites start a difference in this frame, and those whose nodes are known to be in the region. */
const STARTING = memory.data(i32(ROW), 16);
const JOINED = memory.data(i32(ROW), 16);
const DETECTING = memory.data(i32(ROW), 16);

/** Gives the mean size of the region. */
export function runSpan(start: i32, end: i32, ternary: bool): u32 {
  let sizes: u64 = 0;
  let needed: u32 = 0;
  for (let frame = start; frame < end; frame++) {
    const atEpoch = frame % EPOCH === 0;
    const restarts = frame === start || regionSize() > (atEpoch ? needed + needed / 2 : GROWTH * needed + SMALL_REGION);
    if (restarts) {
      restartRegion(frame, ternary);
      Row.clear(JOINED);
    } else if (atEpoch) renewRegion(frame);
    runFrame(frame, ternary);
    if (restarts) needed = regionSize();
    sizes += regionSize();
  }
  emptyRegion();
  return u32(sizes / u64(end - start));
}

function runFrame(frame: i32, ternary: bool): void {
  const flags = Frame.flags(frame);
  if (flags & LOAD) {
    forgetStates();
    Row.clear(DIVERGED);
  }
  if (flags & BEGIN_CYCLE) memory.copy(BEFORE, NOTED, 2 * ROW);
  chooseLanes(frame, flags, ternary);
  if (Row.any(STARTING) || Row.any(DIVERGED)) {
    for (let half: usize = 0; half < ROW; half += 8) {
      for (let lanes = load<u64>(STARTING + half) & ~load<u64>(JOINED + half); lanes !== 0; lanes &= lanes - 1)
        join(Fault.at(LANE_FAULTS + 32 * half + 4 * usize(ctz(lanes))).node);
    }
    Row.merge(JOINED, STARTING);
    sweepRegion(frame);
    if (flags & READ_OUTPUTS)
      for (let entry = shown; entry < shownEnd; entry += 4) observe(load<u32>(entry), frame, ternary);
    if (flags & READ_STATES)
      for (let entry = carried; entry < carriedEnd; entry += 4)
        observe(load<u32>(entry) - firstState + firstNextState, frame, ternary);
    Row.clear(DIVERGED);
    capture(differenceLow);
    if (ternary) capture(differenceHigh);
  }
  if (transition && flags & END_CYCLE) memory.copy(NOTED, REACHING, 2 * ROW);
}

/** A fault acts only if it has diverged or would now; else whatever it did would die within the frame. */
function chooseLanes(frame: i32, flags: u32, ternary: bool): void {
  const row = usize(frame & (SPAN - 1)) << ROW_SHIFT;
  for (let word: usize = 0; word < ROW; word += WORD) {
    const wanted = v128.and(
      v128.or(v128.load(DISTURBING + row + word), v128.load(DIVERGED + word)),
      v128.load(ALIVE + word),
    );
    const acting = flags & FAULT_FREE ? Word.zero() : wanted;
    const kept = v128.load(KEPT + word);
    let excited = Word.zero();
    for (let rail: usize = 0; rail <= (ternary ? ROW : 0); rail += ROW) {
      const site = v128.load((rail === 0 ? SITE_LOW : SITE_HIGH) + row + word);
      const before = v128.load(BEFORE + rail + word);
      Difference.setPulls(word, rail, acting, kept, before);
      v128.store(REACHING + rail + word, site);
      excited = v128.or(excited, v128.and(v128.xor(site, kept), v128.xor(site, before)));
    }
    v128.store(STARTING + word, v128.and(acting, excited));
  }
}

function observe(sink: u32, frame: i32, ternary: bool): void {
  const row = usize(sink) << ROW_SHIFT;
  if (Row.bit(goodLow + row, frame) !== Row.bit(goodHigh + row, frame) || Frame.hides(frame, sink)) return;
  for (let word: usize = 0; word < ROW; word += WORD) {
    const low = v128.load(differenceLow + row + word);
    const high = ternary ? v128.load(differenceHigh + row + word) : low;
    Word.merge(POSSIBLE + word, v128.xor(low, high));
    v128.store(DETECTING + word, v128.and(v128.and(low, high), v128.load(ALIVE + word)));
  }
  if (!Row.any(DETECTING)) return;
  const vector = Frame.vector(frame);
  for (let lane = Row.next(DETECTING, 0); lane < LANES; lane = Row.next(DETECTING, lane + 1)) {
    const fault = Fault.at(LANE_FAULTS + 4 * lane);
    // The dictionary wants the rest of the vector that drops a fault.
    if (fault.detect(vector) && keepsDictionary) fault.record(vector, sink - firstSink);
    else if (fault.dropped) Row.unset(ALIVE, lane);
  }
}

/** On one rail, the differences of the next states become those of the states. */
function capture(plane: usize): void {
  const nextStates = plane + ((firstNextState - firstState) << ROW_SHIFT);
  let a = Word.zero();
  let b = a;
  let c = a;
  let d = a;
  for (let entry = carried, end = carriedEnd; entry < end; entry += 4) {
    const row = usize(load<u32>(entry)) << ROW_SHIFT;
    a = v128.or(a, Capture.word(plane + row, nextStates + row, 0));
    b = v128.or(b, Capture.word(plane + row, nextStates + row, 16));
    c = v128.or(c, Capture.word(plane + row, nextStates + row, 32));
    d = v128.or(d, Capture.word(plane + row, nextStates + row, 48));
  }
  Word.merge(DIVERGED, a);
  Word.merge(DIVERGED + 16, b);
  Word.merge(DIVERGED + 32, c);
  Word.merge(DIVERGED + 48, d);
}

class Capture {
  @inline static word(state: usize, nextState: usize, word: usize): v128 {
    const lanes = v128.and(v128.load(nextState + word), v128.load(ALIVE + word));
    v128.store(state + word, lanes);
    return lanes;
  }
}
