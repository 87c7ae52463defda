/** The nodes of a group's region, as a frame sees them, and the loop that runs through those that are ANDs. */
import { Good } from './block';
import { Difference, differenceHigh, differenceLow, Injection } from './difference';
import { AND, Node, nodeCount, OUTPUT } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { ROW, ROW_SHIFT } from './row';

/** In `Member.kind`. Its other bits are the address of the node's `Injection`, which is a multiple of 16, or 0. */
const JOINED: u32 = 1;
export const NOT_AND: u32 = 2;
const FLAGS: u32 = 15;

const MEMBER_SHIFT: usize = 5;
/** In memory, or V8 would work it out again for each node. */
const FRAME_BIT = memory.data(16, 16);

let members: usize = 0;

/** All that a frame needs of a node, in half a cache line. */
@unmanaged
export class Member {
  /** The rows of the low rails of two operands' differences, and the good values of those rails, a frame a bit. */
  first: usize;
  second: usize;
  firstGood: u32;
  secondGood: u32;
  firstGoodHigh: u32;
  secondGoodHigh: u32;
  /** 0 for a node outside the region. */
  kind: u32;
  /** All ones until its readers have joined, and then 0. */
  edge: u32;

  @inline static at(node: u32): Member {
    return changetype<Member>(members + (node << MEMBER_SHIFT));
  }

  @inline open(record: Node, ternary: bool): void {
    this.kind = JOINED | (record.operation === AND ? 0 : NOT_AND) | u32(record.injection);
    this.edge = u32.MAX_VALUE;
    this.first = Difference.lowRow(record.first, ternary);
    this.second = Difference.lowRow(record.second, ternary);
  }

  /** `epoch` is the offset of the frames in a good row. */
  @inline takeGoods(record: Node, epoch: usize, ternary: bool): void {
    const first = record.first;
    const second = record.second;
    this.firstGood = load<u32>(Good.lowRow(first) + epoch) ^ -(first & 1);
    this.secondGood = load<u32>(Good.lowRow(second) + epoch) ^ -(second & 1);
    if (!ternary) return;
    this.firstGoodHigh = load<u32>(Good.highRow(first) + epoch) ^ -(first & 1);
    this.secondGoodHigh = load<u32>(Good.highRow(second) + epoch) ^ -(second & 1);
  }
}

export function allocateMembers(): void {
  members = allocate(nodeCount << MEMBER_SHIFT);
}

export function chooseFrame(frame: i32): void {
  v128.store(FRAME_BIT, i32x4.splat(1 << frame));
}

class Ands {
  /** All ones if the frame's bit is set. */
  @inline static good(address: usize, bit: v128): v128 {
    return i32x4.eq(v128.and(v128.load32_splat(address), bit), bit);
  }

  @inline static word(first: v128, firstGood: v128, second: v128, secondGood: v128, good: v128): v128 {
    return v128.xor(v128.and(v128.xor(first, firstGood), v128.xor(second, secondGood)), good);
  }

  /** One rail, from the rows of the operands' differences and their good values. Gives the OR of its words. */
  @inline static product(row: usize, first: usize, second: usize, goods: usize, bit: v128): v128 {
    const firstGood = Ands.good(goods, bit);
    const secondGood = Ands.good(goods + 4, bit);
    const good = v128.and(firstGood, secondGood);
    const a = Ands.word(v128.load(first, 0), firstGood, v128.load(second, 0), secondGood, good);
    const b = Ands.word(v128.load(first, 16), firstGood, v128.load(second, 16), secondGood, good);
    const c = Ands.word(v128.load(first, 32), firstGood, v128.load(second, 32), secondGood, good);
    const d = Ands.word(v128.load(first, 48), firstGood, v128.load(second, 48), secondGood, good);
    v128.store(row, a, 0);
    v128.store(row, b, 16);
    v128.store(row, c, 32);
    v128.store(row, d, 48);
    return v128.or(v128.or(a, b), v128.or(c, d));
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
  ): v128 {
    const word = load<usize>(Injection.word(injection));
    const firstGood = Ands.good(goods, bit);
    const secondGood = Ands.good(goods + 4, bit);
    const one = Difference.passed(v128.xor(v128.load(first + word), firstGood), injection, 0, word, rail);
    const other = Difference.passed(v128.xor(v128.load(second + word), secondGood), injection, 1, word, rail);
    const result = Difference.passed(v128.and(one, other), injection, OUTPUT, word, rail);
    const lanes = v128.xor(result, v128.and(firstGood, secondGood));
    v128.store(row + word, lanes);
    return lanes;
  }

  @inline static run(firstNode: u32, nodes: u64, ternary: bool): u64 {
    const bit = v128.load(FRAME_BIT);
    const firstMember = changetype<usize>(Member.at(firstNode));
    const firstRow = differenceLow + (firstNode << ROW_SHIFT);
    const high = differenceHigh;
    const gap = high - differenceLow;
    do {
      const place = usize(ctz(nodes));
      const address = firstMember + (place << MEMBER_SHIFT);
      const member = changetype<Member>(address);
      const kind = member.kind;
      if (kind & NOT_AND) break;
      const goods = address + offsetof<Member>('firstGood');
      const row = firstRow + (place << ROW_SHIFT);
      const first = member.first;
      const second = member.second;
      const firstHigh = select(first + gap, first - gap, first < high);
      const secondHigh = select(second + gap, second - gap, second < high);
      let lanes = Ands.product(row, first, second, goods, bit);
      if (ternary) lanes = v128.or(lanes, Ands.product(row + gap, firstHigh, secondHigh, goods + 8, bit));
      if (kind > FLAGS) {
        const injection = kind & ~FLAGS;
        lanes = v128.or(lanes, Ands.faultyProduct(row, first, second, goods, bit, injection, 0));
        if (ternary)
          lanes = v128.or(lanes, Ands.faultyProduct(row + gap, firstHigh, secondHigh, goods + 8, bit, injection, ROW));
      }
      if (v128.any_true(v128.and(lanes, v128.load32_splat(address, offsetof<Member>('edge'))))) break;
      nodes &= nodes - 1;
    } while (nodes !== 0);
    return nodes;
  }
}

/**
 * Evaluates members in rising order; `nodes` has a bit for each, of the 64 from `firstNode`. Stops at one that is no AND,
 * or after one on the edge that may differ, and gives the bits from that one on. It calls nothing, so that V8 keeps it
 * all in registers.
 */
export function runBinaryAnds(firstNode: u32, nodes: u64): u64 {
  return Ands.run(firstNode, nodes, false);
}

export function runTernaryAnds(firstNode: u32, nodes: u64): u64 {
  return Ands.run(firstNode, nodes, true);
}
