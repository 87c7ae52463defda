/** Parallel patterns: grades a block of frames that do not depend on each other, with every sink observed. */
import { notePatterns, wantOpenNodes } from './activity';
import { earlierHigh, earlierLow, evaluateBlock, evaluateGates, goodHigh, goodLow } from './block';
import { launchBlock, ternary, USED } from './block';
import { coneGates, coneGatesEnd, emptyCone, growCone } from './cone';
import { Difference, differenceHigh, differenceLow, events } from './difference';
import { EVERY_FRAME, Injection, touched } from './difference';
import { Fault, keepsDictionary, live, liveEnd, transition } from './faults';
import { firstSink, Node } from './graph';
import { LANES, Row, ROW, ROW_SHIFT, Word, WORD } from './row';
import { Trace, traceFaults } from './tracing';

const DETECTING = memory.data(i32(ROW), 16);
const INJECTION = memory.data(i32(Injection.BYTES), 16);

/** The cone is started afresh when this share of its faults is left, and at least once in so many blocks. */
const CONE_SHARE: f64 = 0.8;
const CONE_BLOCKS: i32 = 512;

/** The length of the list of faults when the cone was started, and the blocks since then. */
let coneFaults: usize = 0;
let coneAge: i32 = 0;
/** The last block wanted nothing outside the cone. */
let isSteady: bool = false;

export function preparePatterns(): void {
  coneAge = CONE_BLOCKS;
}

/** Works out the open block and grades it. `firstVector` is the number of the vector in lane 0. True if any fault showed. */
export function gradePatterns(firstVector: f64, activity: usize): bool {
  const shows = transition || ternary || keepsDictionary ? traceAll() : traceCone(activity);
  notePatterns(activity);
  if (shows) for (let entry = live; entry < liveEnd; entry += 4) gradeFault(Fault.at(entry), firstVector);
  return shows;
}

function traceAll(): bool {
  evaluateBlock();
  if (transition) launchBlock();
  return traceFaults(transition && !ternary, true);
}

/** Tries to do with the cone alone. If tracing strays outside it, the block is done again in full. */
function traceCone(activity: usize): bool {
  if (++coneAge > CONE_BLOCKS || f64(liveEnd - live) < CONE_SHARE * f64(coneFaults)) {
    emptyCone();
    coneAge = 0;
    coneFaults = liveEnd - live;
    isSteady = false;
  }
  if (isSteady) {
    evaluateGates(coneGates, coneGatesEnd);
    const shows = traceFaults(false, true);
    if (!growCone()) return shows;
  }
  const shows = traceAll();
  wantOpenNodes(activity);
  isSteady = !growCone();
  return shows;
}

function gradeFault(fault: Fault, firstVector: f64): void {
  if (!Trace.mayReach(fault)) return;
  for (let word: usize = 0; word < ROW; word += WORD) v128.store(DETECTING + word, Trace.reaching(fault, word));
  if (!Row.any(DETECTING)) return;
  if (!ternary && !keepsDictionary) return count(fault, firstVector, 0, 0);

  // Tracing tells neither X from the opposite value, nor one sink from another.
  inject(fault);
  const end = propagate(fault.node);
  let sinks = end;
  while (sinks > touched && load<u32>(sinks - 4) >= firstSink) sinks -= 4;
  Row.clear(DETECTING);
  for (let entry = sinks; entry < end; entry += 4) observe(fault, load<u32>(entry) << ROW_SHIFT);
  count(fault, firstVector, sinks, keepsDictionary ? end : sinks);
  Difference.clear(touched, end, true);
}

function inject(fault: Fault): void {
  const kept = Word.spread(fault.site);
  const operand = fault.operand;
  const earlier = operand & ~1;
  for (let place: u32 = 0; place < 4; place++)
    v128.store(Injection.lanes(INJECTION, place), Word.spread(u32(place === fault.place)));
  for (let word: usize = 0; word < ROW; word += WORD) {
    const low = v128.xor(
      v128.load(select(earlierHigh, earlierLow, operand & 1) + earlier + word),
      Word.spread(operand),
    );
    const high = v128.xor(
      v128.load(select(earlierLow, earlierHigh, operand & 1) + earlier + word),
      Word.spread(operand),
    );
    Difference.setPulls(word, 0, v128.load(DETECTING + word), kept, transition ? low : kept);
    Difference.setPulls(word, ROW, v128.load(DETECTING + word), kept, transition ? high : kept);
  }
}

/** Gives the end of the list of nodes that differ. */
function propagate(site: u32): usize {
  let end = touched;
  events.add(site);
  for (let node = events.take(site); node !== 0; node = events.take(node)) {
    let frames = Word.zero();
    for (let word: usize = 0; word < ROW; word += WORD)
      frames = v128.or(frames, Difference.evaluate(node, word, EVERY_FRAME, true, node === site ? INJECTION : 0));
    if (!v128.any_true(frames)) continue;
    store<u32>(end, node);
    end += 4;
    events.addAll(Node.at(node).readers, Node.at(node).readersEnd);
  }
  return end;
}

/** Leaves the frames that detect the fault here in the sink's low row. */
function observe(fault: Fault, row: usize): void {
  for (let word: usize = 0; word < ROW; word += WORD) {
    const known = v128.andnot(
      v128.load(USED + word),
      v128.xor(v128.load(goodLow + row + word), v128.load(goodHigh + row + word)),
    );
    const low = v128.and(v128.load(differenceLow + row + word), known);
    const high = v128.and(v128.load(differenceHigh + row + word), known);
    if (v128.any_true(v128.xor(low, high))) fault.possible = 1;
    v128.store(differenceLow + row + word, v128.and(low, high));
    Word.merge(DETECTING + word, v128.and(low, high));
  }
}

/** Counts the detecting frames, and enters those of the listed sinks in the dictionary. */
function count(fault: Fault, firstVector: f64, sinks: usize, end: usize): void {
  for (
    let lane = Row.next(DETECTING, 0);
    lane < LANES && fault.detect(firstVector + lane);
    lane = Row.next(DETECTING, lane + 1)
  ) {
    for (let entry = sinks; entry < end; entry += 4) {
      const sink = load<u32>(entry);
      if (Row.bit(differenceLow + (sink << ROW_SHIFT), lane)) fault.record(firstVector + lane, sink - firstSink);
    }
  }
}
