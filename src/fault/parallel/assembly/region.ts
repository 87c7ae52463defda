/**
 * The part of the network that a group of faults has lately disturbed. Each frame runs straight through it, which is
 * several times cheaper a node than following events. It grows the moment that a node on its edge differs, and is
 * started afresh now and then, so that it shrinks again.
 */
import { Good } from './block';
import { Difference, differenceHigh, differenceLow, events, Injection, touched } from './difference';
import { AND, firstGate, firstNextState, firstSink, firstState, isState, Node, nodeCount, OUTPUT, XOR } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { LANES, Row, ROW, ROW_SHIFT, WORD } from './row';

/** The frames of which a member keeps the good values. */
export const EPOCH: i32 = 32;

/** In `Member.flags`. EDGE: its readers have not joined. */
const EDGE: u32 = 1;
const JOINED: u32 = 2;
const NOT_AND: u32 = 4;
const INJECTED: u32 = 8;

/** All that a frame needs of a node, in half a cache line. */
@unmanaged
class Member {
  /** The rows of the low rails of two operands' differences, and the good values of those rails, a frame a bit. */
  first: usize;
  second: usize;
  firstGood: u32;
  secondGood: u32;
  firstGoodHigh: u32;
  secondGoodHigh: u32;
  flags: u32;

  @inline static at(node: u32): Member {
    return changetype<Member>(members + (node << 5));
  }

  @inline static takeGoods(node: u32): void {
    const member = Member.at(node);
    const first = Node.at(node).first;
    const second = Node.at(node).second;
    member.firstGood = load<u32>(Good.lowRow(first) + epoch) ^ -(first & 1);
    member.secondGood = load<u32>(Good.lowRow(second) + epoch) ^ -(second & 1);
    if (!withUnknowns) return;
    member.firstGoodHigh = load<u32>(Good.highRow(first) + epoch) ^ -(first & 1);
    member.secondGoodHigh = load<u32>(Good.highRow(second) + epoch) ^ -(second & 1);
  }
}

let members: usize = 0;
/** The members are listed in `touched`, and are the nodes of `events`. */
let membersEnd: usize = 0;
/** Lists: the observed lines that have differed, and the state sources that have. */
export let shown: usize = 0;
export let shownEnd: usize = 0;
export let carried: usize = 0;
export let carriedEnd: usize = 0;
/** The offset in a good row of this epoch's frames. */
let epoch: usize = 0;
let withUnknowns: bool = false;

export function allocateRegion(): void {
  members = allocate(nodeCount << 5);
  membersEnd = touched;
  shown = shownEnd = allocate(4 * (firstNextState - firstSink));
  carried = carriedEnd = allocate(4 * (nodeCount - firstNextState));
}

export function regionSize(): u32 {
  return u32(membersEnd - touched) >> 2;
}

export function join(node: u32): void {
  const member = Member.at(node);
  if (member.flags !== 0) return;
  const record = Node.at(node);
  const first = record.first;
  const second = record.second;
  events.add(node);
  store<u32>(membersEnd, node);
  membersEnd += 4;
  member.flags = JOINED | EDGE | (record.operation === AND ? 0 : NOT_AND) | (record.injection === 0 ? 0 : INJECTED);
  member.first = Difference.lowRow(first, withUnknowns);
  member.second = Difference.lowRow(second, withUnknowns);
  Member.takeGoods(node);
  if (node >= firstGate) return;
  // A source reads its own row, which only a flip-flop has put back in every frame.
  if (isState(node)) carry(node);
  else member.first = differenceLow;
}

export function carry(source: u32): void {
  if (Node.at(source).carried) return;
  Node.at(source).carried = true;
  store<u32>(carriedEnd, source);
  carriedEnd += 4;
}

function joinReaders(record: Node): void {
  for (let list = record.readers, end = record.readersEnd; list < end; list += 4) join(load<u32>(list));
}

function followState(source: u32): void {
  carry(source);
  if (Node.at(source).injection === 0) joinReaders(Node.at(source));
  else join(source);
}

/** A node on the edge differs. */
function grow(node: u32): void {
  Member.at(node).flags &= ~EDGE;
  if (node < firstSink) joinReaders(Node.at(node));
  else if (node >= firstNextState) followState(node - firstNextState + firstState);
  else {
    store<u32>(shownEnd, node);
    shownEnd += 4;
  }
}

/** Leaves nothing but the differences of the states. */
export function emptyRegion(): void {
  for (let entry = touched; entry < membersEnd; entry += 4) {
    const node = load<u32>(entry);
    Member.at(node).flags = 0;
    events.clearAround(node);
    if (isState(node)) continue;
    Row.clear(differenceLow + (node << ROW_SHIFT));
    if (withUnknowns) Row.clear(differenceHigh + (node << ROW_SHIFT));
  }
  membersEnd = touched;
  shownEnd = shown;
}

/** Starts from the flip-flops that differ now. */
export function restartRegion(frame: i32, ternary: bool): void {
  emptyRegion();
  epoch = (frame / EPOCH) * 4;
  withUnknowns = ternary;
  const end = carriedEnd;
  carriedEnd = carried;
  for (let entry = carried; entry < end; entry += 4) {
    const source = load<u32>(entry);
    const row = usize(source) << ROW_SHIFT;
    Node.at(source).carried = false;
    if (Row.any(differenceLow + row) || (ternary && Row.any(differenceHigh + row))) followState(source);
  }
}

/** Keeps the region as it is for another epoch. */
export function renewRegion(frame: i32): void {
  epoch = (frame / EPOCH) * 4;
  for (let entry = touched, end = membersEnd; entry < end; entry += 4) Member.takeGoods(load<u32>(entry));
}

/** The flip-flops all take their good states. */
export function forgetStates(): void {
  Difference.clear(carried, carriedEnd, true);
}

/** After `emptyRegion`, when a group is done. */
export function dropStates(): void {
  forgetStates();
  for (; carriedEnd > carried; carriedEnd -= 4) Node.at(load<u32>(carriedEnd - 4)).carried = false;
}

class Sweep {
  /** All ones if the frame's bit is set. */
  @inline static good(address: usize, bit: v128): v128 {
    return i32x4.eq(v128.and(v128.load32_splat(address), bit), bit);
  }

  /** One rail of an AND, from the rows of its operands' differences and their good values. */
  @inline static product(row: usize, first: usize, second: usize, goods: usize, bit: v128): v128 {
    const firstGood = Sweep.good(goods, bit);
    const secondGood = Sweep.good(goods + 4, bit);
    const good = v128.and(firstGood, secondGood);
    const a = Sweep.word(v128.load(first, 0), firstGood, v128.load(second, 0), secondGood, good);
    const b = Sweep.word(v128.load(first, 16), firstGood, v128.load(second, 16), secondGood, good);
    const c = Sweep.word(v128.load(first, 32), firstGood, v128.load(second, 32), secondGood, good);
    const d = Sweep.word(v128.load(first, 48), firstGood, v128.load(second, 48), secondGood, good);
    v128.store(row, a, 0);
    v128.store(row, b, 16);
    v128.store(row, c, 32);
    v128.store(row, d, 48);
    return v128.or(v128.or(a, b), v128.or(c, d));
  }

  @inline static word(first: v128, firstGood: v128, second: v128, secondGood: v128, good: v128): v128 {
    return v128.xor(v128.and(v128.xor(first, firstGood), v128.xor(second, secondGood)), good);
  }

  /** The word of that rail in which the node's own faults are. */
  @inline static faultyProduct(
    row: usize,
    first: usize,
    second: usize,
    goods: usize,
    bit: v128,
    injection: usize,
    rail: usize,
  ): void {
    const word = load<usize>(Injection.word(injection));
    const firstGood = Sweep.good(goods, bit);
    const secondGood = Sweep.good(goods + 4, bit);
    const one = Difference.passed(v128.xor(v128.load(first + word), firstGood), injection, 0, word, rail);
    const other = Difference.passed(v128.xor(v128.load(second + word), secondGood), injection, 1, word, rail);
    const result = Difference.passed(v128.and(one, other), injection, OUTPUT, word, rail);
    v128.store(row + word, v128.xor(result, v128.and(firstGood, secondGood)));
  }

  /** True if the region grew. */
  @inline static evaluate(node: u32, frame: i32, bit: v128, ternary: bool, low: usize, high: usize): bool {
    const member = Member.at(node);
    const goods = changetype<usize>(member) + offsetof<Member>('firstGood');
    const row = usize(node) << ROW_SHIFT;
    const flags = member.flags;
    const first = member.first;
    const second = member.second;
    const firstHigh = first < high ? first + (high - low) : first - (high - low);
    const secondHigh = second < high ? second + (high - low) : second - (high - low);
    if (flags & NOT_AND) evaluateAny(node, frame);
    else {
      let lanes = Sweep.product(low + row, first, second, goods, bit);
      if (ternary) lanes = v128.or(lanes, Sweep.product(high + row, firstHigh, secondHigh, goods + 8, bit));
      // One branch, seldom taken, for both the edge and the faults.
      if ((flags & (INJECTED | u32(v128.any_true(lanes)))) === 0) return false;
      if (flags & INJECTED) {
        const injection = Node.at(node).injection;
        Sweep.faultyProduct(low + row, first, second, goods, bit, injection, 0);
        if (ternary) Sweep.faultyProduct(high + row, firstHigh, secondHigh, goods + 8, bit, injection, ROW);
      }
    }
    if (!(flags & EDGE) || !(Row.any(low + row) || (ternary && Row.any(high + row)))) return false;
    grow(node);
    return true;
  }

  @inline static all(frame: i32, ternary: bool): void {
    const bit = i32x4.splat(1 << frame);
    const low = differenceLow;
    const high = differenceHigh;
    const queue = events;
    for (let above = queue.summary; above < queue.summaryEnd; above += 8) {
      for (let words = load<u64>(above); words !== 0; words = load<u64>(above) & (u64(-2) << ctz(words))) {
        const index = (u32(above - queue.summary) << 3) + u32(ctz(words));
        const word = queue.bits + (index << 3);
        for (let nodes = load<u64>(word); nodes !== 0; nodes &= nodes - 1) {
          const place = ctz(nodes);
          if (Sweep.evaluate((index << 6) + u32(place), frame, bit, ternary, low, high))
            nodes = load<u64>(word) & (u64(-1) << place);
        }
      }
    }
  }
}

function evaluateAny(node: u32, frame: i32): void {
  const injection = Node.at(node).injection;
  const faultyWord = injection === 0 ? ROW : load<usize>(Injection.word(injection));
  frame &= LANES - 1;
  if (withUnknowns) {
    for (let word: usize = 0; word < ROW; word += WORD)
      Difference.evaluate(node, word, frame, true, word === faultyWord ? injection : 0);
    return;
  }
  const record = Node.at(node);
  const row = usize(node) << ROW_SHIFT;
  const first = Difference.lowRow(record.first, false);
  const second = Difference.lowRow(record.second, false);
  if (record.operation === XOR) {
    for (let word: usize = 0; word < ROW; word += WORD)
      v128.store(differenceLow + row + word, v128.xor(v128.load(first + word), v128.load(second + word)));
  } else {
    const third = Difference.lowRow(record.third, false);
    const choice = Difference.goodLow(record.first, 0, frame);
    const whenZero = Difference.goodLow(record.second, 0, frame);
    const whenOne = Difference.goodLow(record.third, 0, frame);
    const good = v128.bitselect(whenOne, whenZero, choice);
    for (let word: usize = 0; word < ROW; word += WORD) {
      const chosen = v128.bitselect(
        v128.xor(v128.load(third + word), whenOne),
        v128.xor(v128.load(second + word), whenZero),
        v128.xor(v128.load(first + word), choice),
      );
      v128.store(differenceLow + row + word, v128.xor(chosen, good));
    }
  }
  if (injection !== 0) Difference.evaluate(node, faultyWord, frame, false, injection);
}

function sweepBinary(frame: i32): void {
  Sweep.all(frame, false);
}

function sweepTernary(frame: i32): void {
  Sweep.all(frame, true);
}

/** Works out the differences of one frame. */
export function sweepRegion(frame: i32): void {
  if (withUnknowns) sweepTernary(frame);
  else sweepBinary(frame);
}
