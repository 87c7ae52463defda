/** Lists that grow and shrink. A block's size is a power of two, and the free blocks of each size are chained. */
import { allocate } from '../../../platform/assembly/memory';

const SMALLEST: usize = 16;
/** Small blocks are cut from stretches of this size. */
const STRETCH: usize = 4096;
const FREE_BLOCKS = memory.data(4 * 32, 4);

function releaseBlock(block: usize, bytes: usize): void {
  const chain = FREE_BLOCKS + (ctz(bytes) << 2);
  store<usize>(block, load<usize>(chain));
  store<usize>(chain, block);
}

function takeBlock(bytes: usize): usize {
  const chain = FREE_BLOCKS + (ctz(bytes) << 2);
  if (load<usize>(chain) === 0) {
    const size = max(bytes, STRETCH);
    for (let stretch = allocate(size), offset = size; offset > 0; offset -= bytes)
      releaseBlock(stretch + offset - bytes, bytes);
  }
  const block = load<usize>(chain);
  store<usize>(chain, load<usize>(block));
  return block;
}

/** Its contents are padded with zeros to a multiple of 16 bytes. */
@unmanaged
export class List {
  start: usize;
  end: usize;
  capacity: usize;

  @inline get bytes(): usize {
    return this.end - this.start;
  }

  /** Moves to a block that fits so many bytes, and leaves the contents behind. */
  move(bytes: usize): void {
    if (this.capacity !== 0) releaseBlock(this.start, this.capacity);
    this.capacity = bytes <= SMALLEST ? SMALLEST : usize(1) << (32 - clz(bytes - 1));
    this.start = this.end = takeBlock(this.capacity);
  }

  /** The source must have 16 bytes to spare. False if the contents were just the same. */
  @inline replace(source: usize, sourceEnd: usize): bool {
    const bytes = sourceEnd - source;
    const resized = bytes !== this.bytes;
    if (bytes > this.capacity) this.move(bytes);
    const start = this.start;
    let changes = i32x4.splat(0);
    v128.store(sourceEnd, changes);
    for (let offset: usize = 0; offset < bytes; offset += 16) {
      const cells = v128.load(source + offset);
      changes = v128.or(changes, v128.xor(cells, v128.load(start + offset)));
      v128.store(start + offset, cells);
    }
    this.end = start + bytes;
    return bool(i32(resized) | i32(v128.any_true(changes)));
  }

  /** Like `replace`, and gives room back if there is much to spare. */
  refit(source: usize, sourceEnd: usize): void {
    if (this.capacity > 8 * (sourceEnd - source + SMALLEST)) this.move(sourceEnd - source);
    this.replace(source, sourceEnd);
  }
}
