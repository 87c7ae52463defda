/** Parallel faults: a group of faults, one a lane, through a span of frames, event by event against the good circuit. */
import { Good, goodHigh, goodLow } from './block';
import { ACTING, BEFORE, Difference, differenceHigh, differenceLow, events } from './difference';
import { Injection, KEPT, REACHING, touched } from './difference';
import { Fault, keepsDictionary, transition } from './faults';
import { BEGIN_CYCLE, END_CYCLE, FAULT_FREE, Frame, LOAD, READ_OUTPUTS, READ_STATES } from './frames';
import { AND, firstNextState, firstSink, firstState, Node, nodeCount } from './graph';
import { allocate } from './memory';
import { LANES, Row, ROW, ROW_SHIFT, Word, WORD } from './row';

/** The frames of one word of the block. */
export const SPAN: i32 = 128;

/** By lane: its fault, and its node. */
export const LANE_FAULTS = memory.data(4 * LANES, 4);
export const LANE_NODES = memory.data(4 * LANES, 4);
/** Rows: the lanes not dropped, those with a flip-flop that differs, and two rails of what the last end of a cycle noted. */
export const ALIVE = memory.data(i32(ROW), 16);
export const DIVERGED = memory.data(i32(ROW), 16);
export const NOTED = memory.data(i32(2 * ROW), 16);
/** A row for each frame of the span: the lanes whose fault alone would change a sink, and the rails of each good site. */
export const DISTURBING = memory.data(SPAN * i32(ROW), 16);
export const SITE_LOW = memory.data(SPAN * i32(ROW), 16);
export const SITE_HIGH = memory.data(SPAN * i32(ROW), 16);

const STARTING = memory.data(i32(ROW), 16);
const DETECTING = memory.data(i32(ROW), 16);
/** The lanes that have shown X against a known value. */
export const POSSIBLE = memory.data(i32(ROW), 16);

/** The list of state sources that differ. */
export let carried: usize = 0;
export let carriedEnd: usize = 0;

export function allocateGroup(): void {
  carried = carriedEnd = allocate(4 * (nodeCount - firstNextState));
}

export function carry(source: u32): void {
  store<u32>(carriedEnd, source);
  carriedEnd += 4;
}

export function dropCarried(): void {
  Difference.clear(carried, carriedEnd, true);
  carriedEnd = carried;
  Row.clear(DIVERGED);
}

export function runFrame(frame: i32, ternary: bool): void {
  const flags = Frame.flags(frame);
  if (flags & LOAD) dropCarried();
  if (transition && flags & BEGIN_CYCLE) memory.copy(BEFORE, NOTED, 2 * ROW);
  chooseLanes(frame, flags, ternary);
  for (let half: usize = 0; half < ROW; half += 8) {
    for (let lanes = load<u64>(STARTING + half); lanes !== 0; lanes &= lanes - 1)
      events.add(load<u32>(LANE_NODES + 32 * half + 4 * usize(ctz(lanes))));
  }
  events.addAll(carried, carriedEnd);
  const end = ternary ? propagateTernary(frame) : propagateBinary(frame);
  if (transition && flags & END_CYCLE) memory.copy(NOTED, REACHING, 2 * ROW);

  let sinks = end;
  while (sinks > touched && load<u32>(sinks - 4) >= firstSink) sinks -= 4;
  Difference.clear(touched, sinks, ternary);
  let states = sinks;
  for (; states < end && load<u32>(states) < firstNextState; states += 4)
    if (flags & READ_OUTPUTS) observe(load<u32>(states), frame, ternary);
  if (flags & READ_STATES) for (let entry = states; entry < end; entry += 4) observe(load<u32>(entry), frame, ternary);
  capture(states, end, ternary);
  Difference.clear(sinks, end, ternary);
}

/** A fault needs an event of its own only if its good site is excited, and it either has diverged or would now. */
function chooseLanes(frame: i32, flags: u32, ternary: bool): void {
  const row = usize(frame & (SPAN - 1)) << ROW_SHIFT;
  for (let word: usize = 0; word < ROW; word += WORD) {
    const kept = v128.load(KEPT + word);
    const low = v128.load(SITE_LOW + row + word);
    let excited = v128.and(v128.xor(low, kept), v128.xor(low, v128.load(BEFORE + word)));
    v128.store(REACHING + word, low);
    if (ternary) {
      const high = v128.load(SITE_HIGH + row + word);
      excited = v128.or(excited, v128.and(v128.xor(high, kept), v128.xor(high, v128.load(BEFORE + ROW + word))));
      v128.store(REACHING + ROW + word, high);
    }
    const wanted = v128.and(
      v128.or(v128.load(DISTURBING + row + word), v128.load(DIVERGED + word)),
      v128.load(ALIVE + word),
    );
    const acting = flags & FAULT_FREE ? Word.zero() : wanted;
    v128.store(ACTING + word, acting);
    v128.store(STARTING + word, v128.and(acting, excited));
  }
}

class Lanes {
  /** One rail of an AND, from the good values of its operands and the rows of their differences. */
  @inline static product(row: usize, first: usize, firstGood: v128, second: usize, secondGood: v128): v128 {
    const good = v128.and(firstGood, secondGood);
    const a = v128.xor(
      v128.and(v128.xor(v128.load(first, 0), firstGood), v128.xor(v128.load(second, 0), secondGood)),
      good,
    );
    const b = v128.xor(
      v128.and(v128.xor(v128.load(first, 16), firstGood), v128.xor(v128.load(second, 16), secondGood)),
      good,
    );
    const c = v128.xor(
      v128.and(v128.xor(v128.load(first, 32), firstGood), v128.xor(v128.load(second, 32), secondGood)),
      good,
    );
    const d = v128.xor(
      v128.and(v128.xor(v128.load(first, 48), firstGood), v128.xor(v128.load(second, 48), secondGood)),
      good,
    );
    v128.store(row, a, 0);
    v128.store(row, b, 16);
    v128.store(row, c, 32);
    v128.store(row, d, 48);
    return v128.or(v128.or(a, b), v128.or(c, d));
  }

  /** Gives the end of the list of nodes that differ. */
  @inline static propagate(frame: i32, ternary: bool): usize {
    const queue = events;
    let end = touched;
    frame &= LANES - 1;
    for (let node = queue.take(0); node !== 0; node = queue.take(node)) {
      const record = Node.at(node);
      const row = usize(node) << ROW_SHIFT;
      const first = record.first;
      const second = record.second;
      let lanes = Word.zero();
      if (record.operation === AND) {
        lanes = Lanes.product(
          differenceLow + row,
          Difference.lowRow(first, ternary),
          Lanes.goodLow(first, frame, ternary),
          Difference.lowRow(second, ternary),
          Lanes.goodLow(second, frame, ternary),
        );
        if (ternary) {
          const high = Lanes.product(
            differenceHigh + row,
            Difference.highRow(first),
            Difference.goodHigh(first, 0, frame),
            Difference.highRow(second),
            Difference.goodHigh(second, 0, frame),
          );
          lanes = v128.or(lanes, high);
        }
      } else {
        for (let word: usize = 0; word < ROW; word += WORD)
          lanes = v128.or(lanes, Difference.evaluate(node, word, frame, ternary, 0));
      }
      const injection = record.injection;
      if (injection !== 0)
        lanes = v128.or(
          lanes,
          Difference.evaluate(node, load<usize>(Injection.word(injection)), frame, ternary, injection),
        );
      if (!v128.any_true(lanes)) continue;
      store<u32>(end, node);
      end += 4;
      queue.addAll(record.readers, record.readersEnd);
    }
    return end;
  }

  @inline static goodLow(operand: usize, frame: i32, ternary: bool): v128 {
    return Word.spread(Row.bit(ternary ? Good.lowRow(operand) : goodLow + (operand & ~1), frame) ^ operand);
  }
}

function propagateBinary(frame: i32): usize {
  return Lanes.propagate(frame, false);
}

function propagateTernary(frame: i32): usize {
  return Lanes.propagate(frame, true);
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
  const vector = Frame.vector(frame);
  for (let lane = Row.next(DETECTING, 0); lane < LANES; lane = Row.next(DETECTING, lane + 1)) {
    const fault = load<Fault>(LANE_FAULTS + 4 * lane);
    // The dictionary wants the rest of the vector that drops a fault.
    if (fault.detect(vector) && keepsDictionary) fault.record(vector, sink - firstSink);
    else if (fault.dropped) Row.unset(ALIVE, lane);
  }
}

/** Moves the differences of next states to the states. */
function capture(list: usize, end: usize, ternary: bool): void {
  carriedEnd = carried;
  Row.clear(DIVERGED);
  for (; list < end; list += 4) {
    const sink = load<u32>(list);
    const source = sink - firstNextState + firstState;
    let differs = moveRail(differenceLow + (source << ROW_SHIFT), differenceLow + (sink << ROW_SHIFT));
    if (ternary && moveRail(differenceHigh + (source << ROW_SHIFT), differenceHigh + (sink << ROW_SHIFT)))
      differs = true;
    if (differs) carry(source);
  }
}

function moveRail(target: usize, row: usize): bool {
  const differs = Row.intersect(target, row, Word.zero(), ALIVE, Word.zero());
  Row.merge(DIVERGED, target);
  return differs;
}
