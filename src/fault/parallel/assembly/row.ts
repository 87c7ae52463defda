/** A row is a bit for each lane, in SIMD words. Lanes are frames or faults. A word is named by its offset in bytes. */

export const ROW_SHIFT: usize = 6;
export const ROW: usize = 1 << ROW_SHIFT;
export const WORD: usize = 16;
export const LANES: i32 = i32(8 * ROW);

export class Word {
  @inline static zero(): v128 {
    return i32x4.splat(0);
  }

  /** All ones if the lowest bit is set, else all zeros. */
  @inline static spread(bit: usize): v128 {
    return i32x4.splat(-i32(bit & 1));
  }

  @inline static merge(address: usize, bits: v128): void {
    v128.store(address, v128.or(v128.load(address), bits));
  }
}

export class Row {
  @inline static clear(row: usize): void {
    v128.store(row, Word.zero(), 0);
    v128.store(row, Word.zero(), 16);
    v128.store(row, Word.zero(), 32);
    v128.store(row, Word.zero(), 48);
  }

  @inline static copy(target: usize, row: usize): void {
    v128.store(target, v128.load(row, 0), 0);
    v128.store(target, v128.load(row, 16), 16);
    v128.store(target, v128.load(row, 32), 32);
    v128.store(target, v128.load(row, 48), 48);
  }

  @inline static merge(target: usize, row: usize): void {
    v128.store(target, v128.or(v128.load(target, 0), v128.load(row, 0)), 0);
    v128.store(target, v128.or(v128.load(target, 16), v128.load(row, 16)), 16);
    v128.store(target, v128.or(v128.load(target, 32), v128.load(row, 32)), 32);
    v128.store(target, v128.or(v128.load(target, 48), v128.load(row, 48)), 48);
  }

  /** Stores the AND of two rows, each inverted or not. True if it has any lane. */
  @inline static intersect(
    target: usize,
    first: usize,
    firstInverted: v128,
    second: usize,
    secondInverted: v128,
  ): bool {
    const a = v128.and(v128.xor(v128.load(first, 0), firstInverted), v128.xor(v128.load(second, 0), secondInverted));
    const b = v128.and(v128.xor(v128.load(first, 16), firstInverted), v128.xor(v128.load(second, 16), secondInverted));
    const c = v128.and(v128.xor(v128.load(first, 32), firstInverted), v128.xor(v128.load(second, 32), secondInverted));
    const d = v128.and(v128.xor(v128.load(first, 48), firstInverted), v128.xor(v128.load(second, 48), secondInverted));
    v128.store(target, a, 0);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
    return v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)));
  }

  @inline static any(row: usize): bool {
    return v128.any_true(
      v128.or(v128.or(v128.load(row, 0), v128.load(row, 16)), v128.or(v128.load(row, 32), v128.load(row, 48))),
    );
  }

  @inline static bit(row: usize, lane: i32): u32 {
    return (u32(load<u8>(row + (lane >> 3))) >> (lane & 7)) & 1;
  }

  @inline static set(row: usize, lane: i32): void {
    store<u8>(row + (lane >> 3), i32(load<u8>(row + (lane >> 3))) | (1 << (lane & 7)));
  }

  @inline static unset(row: usize, lane: i32): void {
    store<u8>(row + (lane >> 3), i32(load<u8>(row + (lane >> 3))) & ~(1 << (lane & 7)));
  }

  /** The first lane that is set, from `lane` on; LANES if there is none. */
  @inline static next(row: usize, lane: i32): i32 {
    while (lane < LANES) {
      const bits = load<u64>(row + ((lane >> 6) << 3)) >> lane;
      if (bits !== 0) return lane + i32(ctz(bits));
      lane = (lane | 63) + 1;
    }
    return LANES;
  }
}
