/**
 * The good circuit, a frame at a time. The network becomes a program of two-input ANDs. Each literal has a byte with its
 * two rails, so a step is the AND of two bytes, and stores the result beside its inverse.
 */
import { AND, BUFFER, XOR } from './graph';
import { allocate } from '../../../platform/assembly/memory';

/** Sixteen bits for each case: by rails, the bytes of a literal and its inverse. */
const PAIR_OF_RAILS: u64 = 0x0003_0202_0000_0300;
/** Eight bits for each case: by value, the rails of a literal and of its inverse; and by rails, the value. */
const RAILS_OF_VALUE: i32 = 0x02_02_03_00;
const INVERSE_OF_VALUE: i32 = 0x02_02_00_03;
const VALUE_OF_RAILS: u32 = 0x01_02_00_00;
/** The most steps that a node takes. */
const NODE_STEPS: u32 = 4;

/** A step while the program is built. A literal counts the sources, and then the steps. */
@unmanaged
class Draft {
  first: u32;
  second: u32;
  level: u32;
  place: u32;

  @inline static of(literal: u32): Draft {
    return changetype<Draft>(drafts + ((literal >> 1) << 4));
  }
}

let drafts: usize = 0;
let draftCount: u32 = 0;
let sourceCount: u32 = 0;
/** The bytes of the literals; the program, as pairs of addresses; and the address of each sink's literal. */
let pairs: usize = 0;
let program: usize = 0;
let programEnd: usize = 0;
let sinks: usize = 0;

function and(first: u32, second: u32): u32 {
  const draft = Draft.of(2 * draftCount);
  draft.first = first;
  draft.second = second;
  draft.level = 1 + max(Draft.of(first).level, Draft.of(second).level);
  return 2 * draftCount++;
}

function or(first: u32, second: u32): u32 {
  return and(first ^ 1, second ^ 1) ^ 1;
}

/** `operations` and `operands` are copies of the network's arrays. */
export function buildProgram(operations: usize, operands: usize, count: u32, firstGate: u32, firstSink: u32): void {
  const literals = allocate(4 * count);
  drafts = allocate(16 * NODE_STEPS * count);
  draftCount = sourceCount = firstGate;
  for (let node: u32 = 0; node < firstGate; node++) store<u32>(literals + 4 * node, 2 * node);
  for (let node = firstGate; node < count; node++) {
    const operation = u32(load<u8>(operations + node));
    const first = Step.operand(literals, operands + 12 * node);
    const second = Step.operand(literals, operands + 12 * node + 4);
    const third = Step.operand(literals, operands + 12 * node + 8);
    let literal = first;
    if (operation === AND) literal = and(first, second);
    else if (operation === XOR) literal = or(and(first, second ^ 1), and(first ^ 1, second));
    // This form of a multiplexer is known where the two choices agree, whatever the select.
    else if (operation !== BUFFER) literal = or(and(second, or(first ^ 1, third)), and(first, third));
    store<u32>(literals + 4 * node, literal);
  }
  placeByLevel();
  // Idle steps fill up the last four, which are run together.
  const stepCount = (draftCount - sourceCount + 3) & ~3;
  pairs = allocate(2 * (sourceCount + stepCount + 16));
  program = allocate(8 * stepCount);
  programEnd = program + 8 * stepCount;
  for (let index = sourceCount; index < draftCount; index++) {
    const draft = Draft.of(2 * index);
    store<usize>(program + 8 * (draft.place - sourceCount), addressOf(draft.first));
    store<usize>(program + 8 * (draft.place - sourceCount), addressOf(draft.second), 4);
  }
  sinks = literals + 4 * firstSink;
  for (let sink = sinks; sink < literals + 4 * count; sink += 4) store<usize>(sink, addressOf(load<u32>(sink)));
}

/** Level by level, no step waits for the one just before it. */
function placeByLevel(): void {
  const starts = allocate(4 * (draftCount + 2));
  for (let index: u32 = 0; index < draftCount; index++) Step.add(starts + 4 * (Draft.of(2 * index).level + 1), 1);
  for (let level: u32 = 0; level < draftCount; level++)
    Step.add(starts + 4 * (level + 1), load<u32>(starts + 4 * level));
  for (let index: u32 = 0; index < draftCount; index++) {
    const draft = Draft.of(2 * index);
    draft.place = Step.add(starts + 4 * draft.level, 1);
  }
}

function addressOf(literal: u32): usize {
  return pairs + 2 * Draft.of(literal).place + (literal & 1);
}

class Step {
  @inline static operand(literals: usize, slot: usize): u32 {
    return load<u32>(literals + 4 * (load<u32>(slot) >> 1)) ^ (load<u32>(slot) & 1);
  }

  /** Gives what was there. */
  @inline static add(address: usize, amount: u32): u32 {
    const before = load<u32>(address);
    store<u32>(address, before + amount);
    return before;
  }

  @inline static product(operands: usize): u16 {
    const rails = u32(load<u8>(load<usize>(operands))) & u32(load<u8>(load<usize>(operands, 4)));
    return u16(PAIR_OF_RAILS >> (rails << 4));
  }
}

/** `sources` has a value for each source. */
export function step(sources: usize): void {
  // Sixteen at a time. What is written past the last is written again by the steps, or is spare.
  for (let done: u32 = 0; done < sourceCount; done += 16) {
    const values = v128.load(sources + done);
    const plain = i8x16.swizzle(i32x4(RAILS_OF_VALUE, 0, 0, 0), values);
    const inverse = i8x16.swizzle(i32x4(INVERSE_OF_VALUE, 0, 0, 0), values);
    v128.store(pairs + 2 * done, i8x16.shuffle(plain, inverse, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    v128.store(
      pairs + 2 * done,
      i8x16.shuffle(plain, inverse, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    );
  }
  let pair = pairs + 2 * sourceCount;
  for (let operands = program, end = programEnd; operands < end; operands += 32, pair += 8) {
    store<u16>(pair, Step.product(operands), 0);
    store<u16>(pair, Step.product(operands + 8), 2);
    store<u16>(pair, Step.product(operands + 16), 4);
    store<u16>(pair, Step.product(operands + 24), 6);
  }
}

/** Writes the values of some sinks, counted from the first. */
export function gather(firstPoint: u32, count: u32, values: usize): void {
  for (let sink = sinks + 4 * firstPoint, end = values + count; values < end; values++, sink += 4)
    store<u8>(values, VALUE_OF_RAILS >> (u32(load<u8>(load<usize>(sink))) << 3));
}
