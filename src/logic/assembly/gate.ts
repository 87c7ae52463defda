/**
 * A gate and the line that it drives share a record, one cache line long.
 *
 * A line has three values: `projected`, what its gate last worked out (for storage, the state); `driven`, what has
 * come through the gate's delay; and `value`, what its readers see once any fault or force has had its way.
 * An entry of a line's readers is `the reader's address | pin << 2`.
 */
import { same } from '../../kernel/assembly/borrowed-lists';
import { Process } from '../../kernel/assembly/ready';
import { allocate } from '../../platform/assembly/memory';

export const GATE_SHIFT: u32 = 6;

/** In `kind`, in place of TABLE: it is plain, and every change has the same delay, which is not zero. */
export const STEADY: u8 = 0xff;

/** In `marks`. A line with none is changed in bulk. */
export const WATCHED: u32 = 1;
export const FILTERED: u32 = 2;
/** Some reader times its paths from the line. */
export const READ_BY_PATHS: u32 = 4;
/** Some reader runs before the last priority. */
export const READ_EARLY: u32 = 16;
/** It has a part in timing checks. */
export const CHECKED: u32 = 8;

let first: usize = 0;
/** The values are in an array of their own, for the host to read. */
let values: usize = 0;
/** That address, less the first gate's place. */
let valuesOffset: usize = 0;
export let gateCount: u32 = 0;
/** The host has been given something to do in this instant. */
export let interrupted = false;

@unmanaged
export class Gate extends Process {
  kind: u8;
  filter: u8;
  /** Storage that is keeping its initial state against unknown controls. */
  holding: u8;
  /** The inputs, two bits a pin. With a table, which is aligned to its size, this is the address of the result. */
  word: u32;
  projected: u8;
  driven: u8;
  marks: u8;
  /** All ones if it has a table and no fault on its pins; else 0. */
  plain: i8;
  readers: usize;
  readersEnd: usize;
  /** When `projected` comes through the delay, or NEVER. An event that finds another time here was cancelled. */
  due: f64;
  /** A delay for each `from * 4 + to`; for paths, a fall and a rise for each pin. */
  delays: usize;
  /** Both bits of each pin that starts a path. */
  sourceBits: u32;
  /** For paths, the pins that changed last, and when. */
  changedAt: f64;
  changedBits: u32;
  /** For storage, and paths with no table, the word when last evaluated. */
  previous: u32;
  behaviour: u32;
  /** A bit a pin. */
  faultyPins: u32;

  @inline static at(index: u32): Gate {
    return changetype<Gate>(first + (index << GATE_SHIFT));
  }

  @inline static ofReader(entry: u32): Gate {
    return changetype<Gate>(entry & (-1 << GATE_SHIFT));
  }

  @inline static addressOfValue(line: u32): usize {
    return values + line;
  }

  @inline get index(): u32 {
    return u32(changetype<usize>(this) - first) >> GATE_SHIFT;
  }

  @inline get value(): u32 {
    return load<u8>(valuesOffset + (changetype<usize>(this) >> GATE_SHIFT));
  }

  @inline set value(value: u32) {
    store<u8>(valuesOffset + (changetype<usize>(this) >> GATE_SHIFT), value);
  }

  /** 1 unless the gate is plain and its table gives `projected`. Address 0 holds what is no value. */
  @inline get mayChange(): u32 {
    return u32(load<u8>(this.word & i32(this.plain)) !== this.projected);
  }

  @inline noteSources(bits: u32, now: f64): void {
    this.changedBits = select<u32>(this.changedBits | bits, bits, same(this.changedAt, now));
    this.changedAt = now;
  }
}

/** Where a reader's pin is in its word. */
// @inline
export function shiftOf(entry: u32): u32 {
  return (entry >> 1) & 30;
}

export function interrupt(): void {
  interrupted = true;
}

export function resume(): void {
  interrupted = false;
}

/** Gives the address of the values. */
export function allocateGates(count: u32): usize {
  store<u8>(0, 0xff);
  gateCount = count;
  first = allocate(count << GATE_SHIFT);
  values = allocate(count);
  valuesOffset = values - (first >> GATE_SHIFT);
  return values;
}
