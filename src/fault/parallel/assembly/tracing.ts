/**
 * Finds, for all live faults at once, the frames of the block in which a fault on its own changes some sink.
 *
 * Each node gathers the frames in which a fault would turn it over. In rising order, each such node is turned over
 * and followed only until the difference has narrowed to one node, its dominator in these frames, which takes on the
 * question. A pass back down then hands out the answers. Without X this is exact. With X it follows where a difference
 * may be, and so errs towards yes.
 */
import { earlierLow, Good, goodHigh, goodLow, planeBytes, ternary, USED } from './block';
import { Cone } from './cone';
import { Difference, differenceLow, events, EVERY_FRAME, touched } from './difference';
import { Fault, live, liveEnd } from './faults';
import { AND, firstSink, Node, nodeCount, OUTPUT, XOR } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { Queue } from './queue';
import { Row, ROW, ROW_SHIFT, Word, WORD } from './row';

/** A plane: at first the frames asked about, then those that get to the dominator, and last those that get to a sink. */
let asked: usize = 0;
/** A plane: the frames that get to a sink without passing the dominator. */
let direct: usize = 0;
let askedNodes: Queue = changetype<Queue>(0);
/** Pairs of a node and its dominator, or 0. The node is doubled, plus 1 if it has a row in `direct`. */
let steps: usize = 0;
let stepsEnd: usize = 0;
let launched: bool = false;
let knownOnly: bool = false;

const SCRATCH = memory.data(i32(ROW), 16);

export function allocateTracing(): void {
  asked = allocate(planeBytes);
  direct = allocate(planeBytes);
  askedNodes = Queue.create(nodeCount);
  steps = stepsEnd = allocate(8 * nodeCount);
}

export class Trace {
  /** The frames in which a change of one operand alone may change the node. */
  @inline static sensitive(record: Node, place: u32, word: usize): v128 {
    if (record.operation === AND) return Good.high(record.operand(place ^ 1), word);
    if (record.operation === XOR)
      return v128.or(Good.low(record.operand(place ^ 1), word), Good.low(record.operand(place ^ 1) ^ 1, word));
    if (place !== 0) return Good.high(record.first ^ (place & 1), word);
    const agreeOnOne = v128.and(Good.low(record.second, word), Good.low(record.third, word));
    return v128.andnot(v128.or(Good.high(record.second, word), Good.high(record.third, word)), agreeOnOne);
  }

  /** The frames in which a fault may change its node. */
  @inline static excited(fault: Fault, word: usize): v128 {
    const operand = fault.operand ^ (fault.site & 1);
    let frames = v128.and(knownOnly ? Good.low(operand, word) : Good.high(operand, word), v128.load(USED + word));
    if (launched)
      frames = v128.and(frames, v128.xor(v128.load(earlierLow + (operand & ~1) + word), Word.spread(~operand)));
    return fault.place === OUTPUT ? frames : v128.and(frames, Trace.sensitive(Node.at(fault.node), fault.place, word));
  }

  @inline static mayReach(fault: Fault): bool {
    return Row.any(asked + (fault.node << ROW_SHIFT));
  }

  /** The answer, once `traceFaults` has run. */
  @inline static reaching(fault: Fault, word: usize): v128 {
    return v128.and(v128.load(asked + (fault.node << ROW_SHIFT) + word), Trace.excited(fault, word));
  }

  @inline static ask(node: u32, frames: usize): void {
    Row.merge(asked + (node << ROW_SHIFT), frames);
    if (knownOnly) keepKnown(asked, node);
    askedNodes.add(node);
  }

  /** One word of an AND with no X about, less the frames that are settled. */
  @inline static product(
    row: usize,
    first: usize,
    firstInverted: v128,
    second: usize,
    secondInverted: v128,
    good: usize,
    plane: usize,
    word: usize,
  ): v128 {
    const one = v128.xor(v128.xor(v128.load(good + first + word), firstInverted), v128.load(plane + first + word));
    const other = v128.xor(v128.xor(v128.load(good + second + word), secondInverted), v128.load(plane + second + word));
    const frames = v128.andnot(v128.xor(v128.and(one, other), v128.load(good + row + word)), v128.load(SCRATCH + word));
    v128.store(plane + row + word, frames);
    return frames;
  }
}

/**
 * With `launch`, a site must also have had the kept value in the frame before; that is for blocks with no X.
 * With `spoiling`, only changes of known values count. True if any sink changes.
 */
export function traceFaults(launch: bool, spoiling: bool): bool {
  launched = launch;
  knownOnly = spoiling && ternary;
  forget();
  for (let entry = live; entry < liveEnd; entry += 4) askAbout(Fault.at(entry));
  let reachesSink = false;
  for (let node = askedNodes.take(0); node !== 0; node = askedNodes.take(node)) if (follow(node)) reachesSink = true;
  if (reachesSink) answer();
  else forget();
  return reachesSink;
}

function forget(): void {
  for (let step = steps; step < stepsEnd; step += 8) Row.clear(asked + ((load<u32>(step) >> 1) << ROW_SHIFT));
  stepsEnd = steps;
}

function askAbout(fault: Fault): void {
  const record = Node.at(fault.node);
  Cone.want(fault.node);
  const operand = fault.operand ^ (fault.site & 1);
  if (
    !Row.intersect(
      SCRATCH,
      knownOnly ? Good.lowRow(operand) : Good.highRow(operand),
      Word.spread(operand),
      USED,
      Word.zero(),
    )
  )
    return;
  if (launched && !Row.intersect(SCRATCH, SCRATCH, Word.zero(), earlierLow + (operand & ~1), Word.spread(~operand)))
    return;
  if (fault.place === OUTPUT || narrowThrough(SCRATCH, record, fault.place)) Trace.ask(fault.node, SCRATCH);
}

/** Keeps the frames that get from one operand to the node. True if any does. */
function narrowThrough(frames: usize, record: Node, place: u32): bool {
  if (record.operation === AND) {
    const side = record.operand(place ^ 1);
    return Row.intersect(frames, frames, Word.zero(), Good.highRow(side), Word.spread(side));
  }
  for (let word: usize = 0; word < ROW; word += WORD)
    v128.store(frames + word, v128.and(v128.load(frames + word), Trace.sensitive(record, place, word)));
  return Row.any(frames);
}

function addStep(node: u32, isDirect: bool, dominator: u32): void {
  store<u32>(stepsEnd, 2 * node + u32(isDirect));
  store<u32>(stepsEnd, dominator, 4);
  stepsEnd += 8;
}

/** True if some frames get to a sink directly. */
function follow(node: u32): bool {
  const record = Node.at(node);
  const row = usize(node) << ROW_SHIFT;
  if (node >= firstSink || record.sinkReaders < record.readersEnd) {
    Row.copy(direct + row, asked + row);
    addStep(node, true, 0);
    return true;
  }
  if (record.sinkReaders - record.readers !== 4) return followStem(node);
  const reader = load<u32>(record.readers);
  const next = Node.at(reader);
  Cone.want(reader);
  const place = u32((next.second & ~1) === row) + 2 * u32((next.third & ~1) === row);
  const passes = narrowThrough(asked + row, next, place);
  if (passes) Trace.ask(reader, asked + row);
  addStep(node, false, passes ? reader : 0);
  return false;
}

function followStem(stem: u32): bool {
  const queue = events;
  const plane = differenceLow;
  const stemRow = usize(stem) << ROW_SHIFT;
  // The frames that have got to a sink need be followed no further.
  Row.clear(SCRATCH);
  Row.copy(plane + stemRow, asked + stemRow);
  let touchedEnd = touched;
  let isDirect = false;
  let dominator: u32 = 0;
  let last = stem;
  for (let node = stem, differs = true; ;) {
    if (differs) {
      const record = Node.at(node);
      store<u32>(touchedEnd, node);
      touchedEnd += 4;
      if (record.sinkReaders < record.readersEnd) {
        Row.merge(SCRATCH, plane + (node << ROW_SHIFT));
        Row.clear(plane + (node << ROW_SHIFT));
        isDirect = true;
      } else if (node === last && node !== stem) {
        dominator = node;
        break;
      } else if (record.readers < record.sinkReaders) {
        queue.addAll(record.readers, record.sinkReaders);
        last = max(last, load<u32>(record.sinkReaders - 4));
      }
    }
    if (node === last) break;
    node = queue.take(node);
    differs = evaluate(node);
  }
  queue.clearAround(last);
  if (isDirect) Row.copy(direct + stemRow, SCRATCH);
  if (dominator !== 0) {
    Row.copy(asked + stemRow, plane + (dominator << ROW_SHIFT));
    Trace.ask(dominator, asked + stemRow);
  }
  addStep(stem, isDirect, dominator);
  Difference.clear(touched, touchedEnd, false);
  return isDirect;
}

function evaluate(node: u32): bool {
  const record = Node.at(node);
  const row = usize(node) << ROW_SHIFT;
  Cone.want(node);
  if (ternary || record.operation !== AND) return evaluateAny(node);
  const first = record.first & ~1;
  const second = record.second & ~1;
  const firstInverted = Word.spread(record.first);
  const secondInverted = Word.spread(record.second);
  const good = goodLow;
  const plane = differenceLow;
  let frames = Trace.product(row, first, firstInverted, second, secondInverted, good, plane, 0);
  frames = v128.or(frames, Trace.product(row, first, firstInverted, second, secondInverted, good, plane, 16));
  frames = v128.or(frames, Trace.product(row, first, firstInverted, second, secondInverted, good, plane, 32));
  return v128.any_true(
    v128.or(frames, Trace.product(row, first, firstInverted, second, secondInverted, good, plane, 48)),
  );
}

function evaluateAny(node: u32): bool {
  const row = differenceLow + (node << ROW_SHIFT);
  for (let word: usize = 0; word < ROW; word += WORD) {
    const frames = ternary ? mayDiffer(Node.at(node), word) : Difference.evaluate(node, word, EVERY_FRAME, false, 0);
    v128.store(row + word, v128.andnot(frames, v128.load(SCRATCH + word)));
  }
  if (knownOnly) keepKnown(differenceLow, node);
  return Row.any(row);
}

function keepKnown(plane: usize, node: u32): void {
  for (let word = usize(node) << ROW_SHIFT, end = word + ROW; word < end; word += WORD) {
    const unknown = v128.xor(v128.load(goodLow + word), v128.load(goodHigh + word));
    v128.store(plane + word, v128.andnot(v128.load(plane + word), unknown));
  }
}

function mayDiffer(record: Node, word: usize): v128 {
  const first = v128.load(differenceLow + (record.first & ~1) + word);
  const second = v128.load(differenceLow + (record.second & ~1) + word);
  const third = v128.load(differenceLow + (record.third & ~1) + word);
  let frames = v128.and(first, v128.or(Trace.sensitive(record, 0, word), v128.or(second, third)));
  frames = v128.or(frames, v128.and(second, Trace.sensitive(record, 1, word)));
  return v128.any_true(third) ? v128.or(frames, v128.and(third, Trace.sensitive(record, 2, word))) : frames;
}

function answer(): void {
  for (let step = stepsEnd; step > steps;) {
    step -= 8;
    const row = (load<u32>(step) >> 1) << ROW_SHIFT;
    // Node 0 is never asked about, so its row is empty.
    Row.intersect(asked + row, asked + row, Word.zero(), asked + (load<u32>(step, 4) << ROW_SHIFT), Word.zero());
    if (load<u32>(step) & 1) Row.merge(asked + row, direct + row);
  }
}
