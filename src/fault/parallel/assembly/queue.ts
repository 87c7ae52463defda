import { allocate } from '../../../platform/assembly/memory';

/** A set of nodes that gives the lowest first: a bit for each node, and above those a bit for each 64 that has any. */
@unmanaged
export class Queue {
  bits: usize;
  summary: usize;
  summaryEnd: usize;

  static create(nodeCount: u32): Queue {
    const queue = changetype<Queue>(allocate(offsetof<Queue>()));
    const summaryBytes = ((nodeCount >> 12) + 1) << 3;
    queue.bits = allocate(summaryBytes << 6);
    queue.summary = allocate(summaryBytes);
    queue.summaryEnd = queue.summary + summaryBytes;
    return queue;
  }

  @inline add(node: u32): void {
    const word = this.bits + ((node >> 6) << 3);
    const above = this.summary + ((node >> 12) << 3);
    store<u64>(word, load<u64>(word) | (u64(1) << node));
    store<u64>(above, load<u64>(above) | (u64(1) << (node >> 6)));
  }

  @inline addAll(list: usize, end: usize): void {
    for (; list < end; list += 4) this.add(load<u32>(list));
  }

  /** Takes the lowest node, given that none is below `from`. Gives 0, which is never queued, if there is none. */
  @inline take(from: u32): u32 {
    let index = from >> 6;
    let bits = load<u64>(this.bits + (index << 3));
    if (bits === 0) {
      let above = this.summary + ((from >> 12) << 3);
      let words = load<u64>(above) & ~(u64(1) << index);
      store<u64>(above, words);
      while (words === 0) {
        above += 8;
        if (above === this.summaryEnd) return 0;
        words = load<u64>(above);
      }
      index = (u32(above - this.summary) << 3) + u32(ctz(words));
      bits = load<u64>(this.bits + (index << 3));
    }
    store<u64>(this.bits + (index << 3), bits & (bits - 1));
    return (index << 6) + u32(ctz(bits));
  }

  /** Empties the set, if called for all that are left in it, or else for the last one taken. */
  @inline clearAround(node: u32): void {
    store<u64>(this.bits + ((node >> 6) << 3), 0);
    store<u64>(this.summary + ((node >> 12) << 3), 0);
  }
}
