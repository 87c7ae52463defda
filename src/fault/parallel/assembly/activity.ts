/**
 * What the good circuit's nodes have been seen to do, in the bits of `Verdicts.activity`. A record has a byte for each
 * node, with the rails of its last value above those bits, and a list of the nodes that may yet show more.
 */
import { earlierHigh, earlierLow, goodHigh, goodLow, USED } from './block';
import { Cone } from './cone';
import { transition } from './faults';
import { Frame, FRESH } from './frames';
import { firstSink } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { Row, ROW, ROW_SHIFT, Word, WORD } from './row';

const SEEN_ZERO: u32 = 1;
const SEEN_ONE: u32 = 2;
const SEEN_RISE: u32 = 4;
const SEEN_FALL: u32 = 8;
/** The last value, if it was known. */
const WAS_ZERO: u32 = SEEN_ZERO << 4;
const WAS_ONE: u32 = SEEN_ONE << 4;

const NOTING = memory.data(i32(ROW), 16);

@unmanaged
class Activity {
  seen: usize;
  open: usize;
  openEnd: usize;
}

/** The first field of the result is the address of its bytes. */
export function allocateActivity(): Activity {
  const activity = changetype<Activity>(allocate(offsetof<Activity>()));
  activity.seen = allocate(firstSink);
  activity.open = activity.openEnd = allocate(4 * firstSink);
  for (let node: u32 = 0; node < firstSink; node++) if (node !== 1) keepOpen(activity, node, 0);
  return activity;
}

function keepOpen(activity: Activity, node: u32, seen: u32): void {
  store<u8>(activity.seen + node, seen);
  if ((seen & 15) === (transition ? 15 : 3)) return;
  store<u32>(activity.openEnd, node);
  activity.openEnd += 4;
}

function levelsIn(low: usize, high: usize, frames: usize): u32 {
  let zeros = Word.zero();
  let ones = Word.zero();
  for (let word: usize = 0; word < ROW; word += WORD) {
    zeros = v128.or(zeros, v128.andnot(v128.load(frames + word), v128.load(high + word)));
    ones = v128.or(ones, v128.and(v128.load(frames + word), v128.load(low + word)));
  }
  return u32(v128.any_true(zeros)) * SEEN_ZERO + u32(v128.any_true(ones)) * SEEN_ONE;
}

/** The nodes that may yet show more must be worked out. */
export function wantOpenNodes(address: usize): void {
  const activity = changetype<Activity>(address);
  for (let entry = activity.open; entry < activity.openEnd; entry += 4) Cone.want(load<u32>(entry));
}

/** For a block of independent frames. Under transition faults each has its own frame before. */
export function notePatterns(address: usize): void {
  const activity = changetype<Activity>(address);
  const end = activity.openEnd;
  activity.openEnd = activity.open;
  for (let entry = activity.open; entry < end; entry += 4) {
    const node = load<u32>(entry);
    const row = usize(node) << ROW_SHIFT;
    let seen = u32(load<u8>(activity.seen + node)) | levelsIn(goodLow + row, goodHigh + row, USED);
    if (transition) {
      if (Row.intersect(NOTING, earlierHigh + row, Word.spread(1), USED, Word.zero()))
        seen |= SEEN_ZERO | (levelsIn(goodLow + row, goodHigh + row, NOTING) & SEEN_ONE ? SEEN_RISE : 0);
      if (Row.intersect(NOTING, earlierLow + row, Word.zero(), USED, Word.zero()))
        seen |= SEEN_ONE | (levelsIn(goodLow + row, goodHigh + row, NOTING) & SEEN_ZERO ? SEEN_FALL : 0);
    }
    keepOpen(activity, node, seen);
  }
}

/** For a block of frames in a row, of which those with any of the `noting` flags count. */
export function noteFrames(activity: Activity, count: i32, noting: u32): void {
  Row.clear(NOTING);
  // Nothing before the last fresh start or noted frame has any say in a node's last value.
  let last = 0;
  for (let frame = 0; frame < count; frame++) {
    if (Frame.flags(frame) & noting) Row.set(NOTING, frame);
    if (Frame.flags(frame) & (noting | FRESH)) last = frame;
  }
  const end = activity.openEnd;
  activity.openEnd = activity.open;
  for (let entry = activity.open; entry < end; entry += 4) {
    const node = load<u32>(entry);
    const row = usize(node) << ROW_SHIFT;
    const levels = levelsIn(goodLow + row, goodHigh + row, NOTING);
    let seen = u32(load<u8>(activity.seen + node)) | levels;
    if (transition) seen = withChanges(seen, row, (levels | (seen >> 4)) === 3 ? 0 : last, count, noting);
    keepOpen(activity, node, seen);
  }
}

function withChanges(seen: u32, row: usize, start: i32, end: i32, noting: u32): u32 {
  for (let frame = start; frame < end && (seen & 15) !== 15; frame++) {
    if (Frame.flags(frame) & FRESH) seen &= 15;
    if (!(Frame.flags(frame) & noting)) continue;
    if (Row.bit(goodLow + row, frame)) seen = (seen & 15) | WAS_ONE | (seen & WAS_ZERO ? SEEN_RISE : 0);
    else if (!Row.bit(goodHigh + row, frame)) seen = (seen & 15) | WAS_ZERO | (seen & WAS_ONE ? SEEN_FALL : 0);
    else seen &= 15;
  }
  return seen;
}
