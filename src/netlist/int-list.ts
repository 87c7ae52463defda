/** A growing list of 32-bit integers, kept off the garbage-collected heap. */
export class IntList {
  items = new Int32Array(16);
  length = 0;
  /** The length of `items`, which is slow to ask for until the caller has been optimised. */
  private capacity = 16;

  /** Gives the new item's index. */
  push(item: number): number {
    const index = this.length++;
    if (index === this.capacity) {
      const larger = new Int32Array((this.capacity *= 2));
      larger.set(this.items);
      this.items = larger;
    }
    this.items[index] = item;
    return index;
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }
}

/** Sorts the indexes of `keys` into rows by key, dropping negative keys. */
export function groupByKey(keys: Int32Array, keyCount: number): { start: Int32Array; items: Int32Array } {
  const start = new Int32Array(keyCount + 1);
  for (let index = 0; index < keys.length; index++) if (keys[index] >= 0) start[keys[index] + 1]++;
  for (let key = 0; key < keyCount; key++) start[key + 1] += start[key];
  const cursor = start.slice();
  const items = new Int32Array(start[keyCount]);
  for (let index = 0; index < keys.length; index++) if (keys[index] >= 0) items[cursor[keys[index]]++] = index;
  return { start, items };
}
