/**
 * Seeded random vectors. A word holds one column of 32 vectors in a row, the earliest in bit 0, and is a hash of the
 * seed, the column and the block's number. So any thread can make any stretch, and SIMD can make four words at once.
 * Users' seeds must keep giving the same vectors: never change this.
 */
import type { VectorReader, VectorSource } from './stimulus.js';

/** MurmurHash3's 32-bit finaliser. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

export function columnKey(seed: number, column: number): number {
  return mix((mix((seed | 0) ^ 0x3c6ef372) + Math.imul(column + 1, 0x9e3779b9)) | 0);
}

/** `block` is the vector's number, from 0, divided by 32. */
export function blockKey(seed: number, block: number): number {
  return mix((mix((seed | 0) ^ 0x510e527f) + Math.imul(block + 1, 0x85ebca77)) | 0);
}

export function randomWord(keyOfColumn: number, keyOfBlock: number): number {
  return mix(keyOfColumn ^ keyOfBlock);
}

export function randomVectors(count: number, width: number, seed: number): VectorSource {
  const open = (): VectorReader => {
    const keys = Int32Array.from({ length: width }, (_, column) => columnKey(seed, column));
    const words = new Int32Array(width);
    let vector = 0;
    let filledBlock = -1;
    return {
      next(row) {
        if (vector >= count) return false;
        const block = Math.floor(vector / 32);
        if (block !== filledBlock) {
          const key = blockKey(seed, (filledBlock = block));
          for (let column = 0; column < width; column++) words[column] = randomWord(keys[column], key);
        }
        const bit = vector++ % 32;
        for (let column = 0; column < width; column++) row[column] = (words[column] >>> bit) & 1;
        return true;
      },
      skip: (skipped) => void (vector += skipped),
      close: () => {},
    };
  };
  return { count, width, unknowns: false, expects: false, seed, open };
}
