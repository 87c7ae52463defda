/**
 * Faulty circuits, held as their difference from the good one, which is zero wherever nothing is going on.
 * The lanes are either the frames of the block, for one fault, or the faults of a group, in one frame.
 */
import { Good, planeBytes, Rail } from './block';
import { transition } from './faults';
import { MUX, Node, nodeCount, OUTPUT } from './graph';
import { allocate } from '../../../platform/assembly/memory';
import { Queue } from './queue';
import { Row, ROW, ROW_SHIFT, Word, WORD } from './row';

/** Planes. Without X, only the low one is used. */
export let differenceLow: usize = 0;
export let differenceHigh: usize = 0;
/** The nodes to evaluate, and room for a list of those that differ. */
export let events: Queue = changetype<Queue>(0);
export let touched: usize = 0;

/** In place of a frame: the lanes are the frames. */
export const EVERY_FRAME: i32 = -1;

/** Two rails of each: the lanes whose sites are now pulled to 0, and to 1; and what came to each site. */
const PULLED_DOWN = memory.data(i32(2 * ROW), 16);
const PULLED_UP = memory.data(i32(2 * ROW), 16);
export const REACHING = memory.data(i32(2 * ROW), 16);

/** The faults on one node, all in one word: a mask of lanes for each of the four places, then the word. */
export class Injection {
  static readonly BYTES: usize = 5 * WORD;

  @inline static lanes(injection: usize, place: u32): usize {
    return injection + WORD * place;
  }

  @inline static word(injection: usize): usize {
    return injection + 4 * WORD;
  }
}

export function allocateDifferences(): void {
  differenceLow = allocate(2 * planeBytes);
  differenceHigh = differenceLow + planeBytes;
  events = Queue.create(nodeCount);
  touched = allocate(4 * nodeCount);
}

export class Difference {
  @inline static lowRow(operand: usize, ternary: bool): usize {
    return (ternary ? select(differenceHigh, differenceLow, operand & 1) : differenceLow) + (operand & ~1);
  }

  @inline static highRow(operand: usize): usize {
    return select(differenceLow, differenceHigh, operand & 1) + (operand & ~1);
  }

  @inline static goodLow(operand: usize, word: usize, frame: i32): v128 {
    return frame === EVERY_FRAME
      ? Good.low(operand, word)
      : Word.spread(Row.bit(Good.lowRow(operand), frame) ^ operand);
  }

  @inline static goodHigh(operand: usize, word: usize, frame: i32): v128 {
    return frame === EVERY_FRAME
      ? Good.high(operand, word)
      : Word.spread(Row.bit(Good.highRow(operand), frame) ^ operand);
  }

  /**
   * An acting site passes on the OR of its value and `before` if it keeps 1, and else the AND. So a stuck-at fault has
   * `before` equal to `kept`. A rail is at offset 0 or ROW.
   */
  @inline static setPulls(word: usize, rail: usize, acting: v128, kept: v128, before: v128): void {
    v128.store(PULLED_DOWN + rail + word, v128.andnot(acting, v128.or(kept, before)));
    v128.store(PULLED_UP + rail + word, v128.and(acting, v128.and(kept, before)));
  }

  /** What a place passes on. */
  @inline static passed(value: v128, injection: usize, place: u32, word: usize, rail: usize): v128 {
    const lanes = v128.load(Injection.lanes(injection, place));
    if (transition) v128.store(REACHING + rail + word, v128.bitselect(value, v128.load(REACHING + rail + word), lanes));
    const pulledDown = v128.andnot(value, v128.and(lanes, v128.load(PULLED_DOWN + rail + word)));
    return v128.or(pulledDown, v128.and(lanes, v128.load(PULLED_UP + rail + word)));
  }

  @inline static low(record: Node, place: u32, word: usize, frame: i32, ternary: bool, injection: usize): v128 {
    const operand = record.operand(place);
    const value = v128.xor(
      Difference.goodLow(operand, word, frame),
      v128.load(Difference.lowRow(operand, ternary) + word),
    );
    return injection === 0 ? value : Difference.passed(value, injection, place, word, 0);
  }

  @inline static high(record: Node, place: u32, word: usize, frame: i32, injection: usize): v128 {
    const operand = record.operand(place);
    const value = v128.xor(Difference.goodHigh(operand, word, frame), v128.load(Difference.highRow(operand) + word));
    return injection === 0 ? value : Difference.passed(value, injection, place, word, ROW);
  }

  /** Works out and stores one word of any node, with the faults of `injection` if that is not 0. Gives the lanes that differ. */
  @inline static evaluate(node: u32, word: usize, frame: i32, ternary: bool, injection: usize): v128 {
    const record = Node.at(node);
    const operation = record.operation;
    const row = usize(node) << ROW_SHIFT;
    const firstLow = Difference.low(record, 0, word, frame, ternary, injection);
    const firstHigh = ternary ? Difference.high(record, 0, word, frame, injection) : firstLow;
    const secondLow = Difference.low(record, 1, word, frame, ternary, injection);
    const secondHigh = ternary ? Difference.high(record, 1, word, frame, injection) : secondLow;
    const thirdLow = operation === MUX ? Difference.low(record, 2, word, frame, ternary, injection) : firstLow;

    let low = Rail.of(operation, false, firstLow, firstHigh, secondLow, secondHigh, thirdLow);
    if (injection !== 0) low = Difference.passed(low, injection, OUTPUT, word, 0);
    low = v128.xor(low, Difference.goodLow(row, word, frame));
    v128.store(differenceLow + row + word, low);
    if (!ternary) return low;

    const thirdHigh = operation === MUX ? Difference.high(record, 2, word, frame, injection) : firstHigh;
    let high = Rail.of(operation, true, firstHigh, firstLow, secondHigh, secondLow, thirdHigh);
    if (injection !== 0) high = Difference.passed(high, injection, OUTPUT, word, ROW);
    high = v128.xor(high, Difference.goodHigh(row, word, frame));
    v128.store(differenceHigh + row + word, high);
    return v128.or(low, high);
  }

  @inline static clear(list: usize, end: usize, ternary: bool): void {
    const low = differenceLow;
    const high = differenceHigh;
    for (; list < end; list += 4) {
      const row = load<u32>(list) << ROW_SHIFT;
      Row.clear(low + row);
      if (ternary) Row.clear(high + row);
    }
  }
}
