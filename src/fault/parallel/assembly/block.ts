/**
 * The good circuit in a block of frames, a frame a lane. A plane has a row for each node.
 * A value is two rails: low is 1 where it is surely 1, and high where it may be 1. Without X the two are one plane.
 */
import { allGates, allGatesEnd } from './cone';
import { AND, firstGate, firstNextState, firstState, isState, Node, nodeCount, XOR } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { Row, ROW, ROW_SHIFT, Word, WORD } from './row';

export let goodLow: usize = 0;
export let goodHigh: usize = 0;
/** The frame before, under launch on capture. */
export let earlierLow: usize = 0;
export let earlierHigh: usize = 0;
/** From a low plane to its own high plane, which `goodHigh` is only while the block has an X. */
export let planeBytes: usize = 0;
export let ternary: bool = false;

/** The lanes that hold frames. */
export const USED = memory.data(i32(ROW), 16);

export function allocateBlock(): void {
  // The odd size keeps a node's rows in different cache sets.
  planeBytes = (nodeCount | 7) << ROW_SHIFT;
  goodLow = allocatePlanes();
  earlierLow = allocatePlanes();
}

function allocatePlanes(): usize {
  const low = allocate(2 * planeBytes);
  memory.fill(low + planeBytes + ROW, 0xff, ROW);
  return low;
}

export class Good {
  @inline static low(operand: usize, word: usize): v128 {
    return v128.xor(v128.load(Good.lowRow(operand) + word), Word.spread(operand));
  }

  @inline static high(operand: usize, word: usize): v128 {
    return v128.xor(v128.load(Good.highRow(operand) + word), Word.spread(operand));
  }

  /** The row that, inverted if the operand is, has its low rail. */
  @inline static lowRow(operand: usize): usize {
    return select(goodHigh, goodLow, operand & 1) + (operand & ~1);
  }

  @inline static highRow(operand: usize): usize {
    return select(goodLow, goodHigh, operand & 1) + (operand & ~1);
  }
}

/** One rail of an operation, from that rail of each operand and the other rail of the first two. */
export class Rail {
  @inline static of(
    operation: u32,
    high: bool,
    first: v128,
    firstOther: v128,
    second: v128,
    secondOther: v128,
    third: v128,
  ): v128 {
    if (operation === AND) return v128.and(first, second);
    if (operation === XOR) return v128.or(v128.andnot(first, secondOther), v128.andnot(second, firstOther));
    const chosen = v128.or(v128.andnot(second, firstOther), v128.and(first, third));
    return high ? chosen : v128.or(chosen, v128.and(second, third));
  }
}

/** Sets a source to 0, 1 or X in every lane. */
export function fillSource(node: u32, value: u32): void {
  const row = goodLow + (node << ROW_SHIFT);
  memory.fill(row, value === 1 ? 0xff : 0, ROW);
  memory.fill(row + planeBytes, value === 0 ? 0 : 0xff, ROW);
}

/** Sets one lane of all sources, from a byte for each: 0, 1, X or Z. Lanes come in order from 0. True if any is unknown. */
export function storeFrame(values: usize, lane: i32): bool {
  const shift = u32(lane & 7);
  const kept = (1 << shift) - 1;
  const gap = planeBytes;
  let byte = goodLow + 2 * ROW + (lane >> 3);
  let seen: u32 = 0;
  for (let node: u32 = 2, end = firstGate; node < end; node++, byte += ROW) {
    const value = u32(load<u8>(values + node));
    seen |= value;
    store<u8>(byte, (load<u8>(byte) & kept) | (u32(value === 1) << shift));
    store<u8>(byte + gap, (load<u8>(byte + gap) & kept) | (u32(value !== 0) << shift));
  }
  return seen > 1;
}

/** Says that the sources are set for the frames in lanes `start` to `end - 1`. */
export function openBlock(start: i32, end: i32, hasUnknowns: bool): void {
  Row.clear(USED);
  for (let lane = start; lane < end; lane++) {
    if ((lane & 63) !== 0 || lane + 64 > end) Row.set(USED, lane);
    else {
      store<i64>(USED + (lane >> 3), -1);
      lane += 63;
    }
  }
  ternary = hasUnknowns;
  goodHigh = goodLow + (ternary ? planeBytes : 0);
  earlierHigh = earlierLow + (ternary ? planeBytes : 0);
}

/** Makes the block the frame before, and works out the next: the same inputs, on the states just captured. */
export function launchBlock(): void {
  const low = goodLow;
  const high = goodHigh;
  goodLow = earlierLow;
  goodHigh = earlierHigh;
  earlierLow = low;
  earlierHigh = high;
  for (let node: u32 = 2; node < firstGate; node++) {
    const from = (isState(node) ? node - firstState + firstNextState : node) << ROW_SHIFT;
    Row.copy(goodLow + (node << ROW_SHIFT), low + from);
    Row.copy(goodLow + planeBytes + (node << ROW_SHIFT), high + from);
  }
  evaluateBlock();
}

export function evaluateBlock(): void {
  evaluateGates(allGates, allGatesEnd);
}

export function evaluateGates(list: usize, end: usize): void {
  // Short calls let the optimising compiler take over early in a large network.
  for (; list < end; list += 16384) {
    if (ternary) evaluateTernary(list, min(list + 16384, end));
    else evaluateBinary(list, min(list + 16384, end));
  }
}

function evaluateBinary(list: usize, end: usize): void {
  const plane = goodLow;
  for (; list < end; list += 4) {
    const node = load<u32>(list);
    const record = Node.at(node);
    const first = record.first;
    const second = record.second;
    const row = plane + (node << ROW_SHIFT);
    if (record.operation === AND) {
      Row.intersect(row, plane + (first & ~1), Word.spread(first), plane + (second & ~1), Word.spread(second));
      continue;
    }
    for (let word: usize = 0; word < ROW; word += WORD) {
      const one = Good.low(first, word);
      const other = Good.low(second, word);
      v128.store(
        row + word,
        record.operation === XOR ? v128.xor(one, other) : v128.bitselect(Good.low(record.third, word), other, one),
      );
    }
  }
}

function evaluateTernary(list: usize, end: usize): void {
  for (; list < end; list += 4) {
    const node = load<u32>(list);
    const record = Node.at(node);
    const first = record.first;
    const second = record.second;
    const operation = record.operation;
    const row = node << ROW_SHIFT;
    if (operation === AND) {
      Row.intersect(goodLow + row, Good.lowRow(first), Word.spread(first), Good.lowRow(second), Word.spread(second));
      Row.intersect(goodHigh + row, Good.highRow(first), Word.spread(first), Good.highRow(second), Word.spread(second));
      continue;
    }
    for (let word: usize = 0; word < ROW; word += WORD) {
      const firstLow = Good.low(first, word);
      const firstHigh = Good.high(first, word);
      const secondLow = Good.low(second, word);
      const secondHigh = Good.high(second, word);
      v128.store(
        goodLow + row + word,
        Rail.of(operation, false, firstLow, firstHigh, secondLow, secondHigh, Good.low(record.third, word)),
      );
      v128.store(
        goodHigh + row + word,
        Rail.of(operation, true, firstHigh, firstLow, secondHigh, secondLow, Good.high(record.third, word)),
      );
    }
  }
}
