/** The vectors of ../../../netlist/random-vectors.ts, a block at a time. */
import { goodLow, planeBytes } from './block';
import { Row, ROW_SHIFT } from './row';

class Hash {
  @inline static mix(word: v128): v128 {
    word = i32x4.mul(v128.xor(word, i32x4.shr_u(word, 16)), i32x4.splat(0x85ebca6b));
    word = i32x4.mul(v128.xor(word, i32x4.shr_u(word, 13)), i32x4.splat(0xc2b2ae35));
    return v128.xor(word, i32x4.shr_u(word, 16));
  }
}

/** `columns` holds pairs of a source and its column's key; `blockKeys` is a row with the key of each 32 lanes. */
export function fillRandom(columns: usize, count: u32, blockKeys: usize, bothRails: bool): void {
  for (let pair = columns, end = columns + 8 * count; pair < end; pair += 8) {
    const row = goodLow + (load<u32>(pair) << ROW_SHIFT);
    const key = v128.load32_splat(pair, 4);
    v128.store(row, Hash.mix(v128.xor(key, v128.load(blockKeys, 0))), 0);
    v128.store(row, Hash.mix(v128.xor(key, v128.load(blockKeys, 16))), 16);
    v128.store(row, Hash.mix(v128.xor(key, v128.load(blockKeys, 32))), 32);
    v128.store(row, Hash.mix(v128.xor(key, v128.load(blockKeys, 48))), 48);
    if (bothRails) Row.copy(row + planeBytes, row);
  }
}
