type Cells = Int32Array | Float64Array;

export interface SavedLists<Data extends Cells> {
  readonly data: Data;
  readonly length: Int32Array;
}

/** A list for each gate, all in one array. A list that outgrows its place moves to the end; a full heap is compacted. */
export class ListHeap<Data extends Cells> {
  data: Data;
  readonly start: Int32Array;
  readonly length: Int32Array;
  private readonly capacity: Int32Array;
  private used = 0;

  constructor(
    private readonly Cells: new (length: number) => Data,
    count: number,
  ) {
    this.data = new Cells(4 * count + 64);
    this.start = new Int32Array(count);
    this.length = new Int32Array(count);
    this.capacity = new Int32Array(count);
  }

  /** Makes room in a list. Gives 1 if that moved and emptied it, and `data` may then be another array. */
  reserve(list: number, length: number): number {
    if (length <= this.capacity[list]) return 0;
    this.move(list, length + (length >> 1) + 2);
    return 1;
  }

  /** Replaces a list. `data` may be another array afterwards. */
  store(list: number, source: Data, length: number): void {
    this.reserve(list, length);
    const { data } = this;
    const start = this.start[list];
    if (length > 64) data.set(source.subarray(0, length), start);
    else for (let index = 0; index < length; index++) data[start + index] = source[index];
    this.length[list] = length;
  }

  /** Keeps the items, of `stride` cells each, whose first cell, shifted right, names a machine that is not `gone`. */
  sweep(list: number, stride: number, shift: number, gone: Uint8Array): void {
    const { data } = this;
    const start = this.start[list];
    let kept = start;
    for (let item = start, end = start + this.length[list]; item < end; item += stride) {
      if (gone[data[item] >> shift] !== 0) continue;
      for (let cell = 0; cell < stride; cell++) data[kept++] = data[item + cell];
    }
    this.length[list] = kept - start;
  }

  save(): SavedLists<Data> {
    const data = new this.Cells(this.length.reduce((sum, length) => sum + length, 0));
    let offset = 0;
    this.length.forEach((length, list) => {
      if (length > 0) data.set(this.data.subarray(this.start[list], this.start[list] + length), offset);
      offset += length;
    });
    return { data, length: this.length.slice() };
  }

  restore({ data, length }: SavedLists<Data>): void {
    let offset = 0;
    length.forEach((count, list) => this.store(list, data.subarray(offset, (offset += count)) as Data, count));
  }

  private move(list: number, capacity: number): void {
    this.length[list] = 0;
    if (this.used + capacity > this.data.length) this.compact(capacity);
    this.start[list] = this.used;
    this.capacity[list] = capacity;
    this.used += capacity;
  }

  private compact(extra: number): void {
    const { start, length, capacity, data: old } = this;
    let needed = extra;
    for (let list = 0; list < start.length; list++)
      needed += capacity[list] = Math.min(capacity[list], 4 * length[list] + 16);
    this.data = new this.Cells(2 * needed + start.length);
    this.used = 0;
    for (let list = 0; list < start.length; list++) {
      for (let index = 0; index < length[list]; index++) this.data[this.used + index] = old[start[list] + index];
      start[list] = this.used;
      this.used += capacity[list];
    }
  }
}
