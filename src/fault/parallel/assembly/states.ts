/**
 * The flip-flops at which faults differ, between spans of frames. An entry is `source << 2`, plus 1 if the low rail
 * differs and 2 if the high one does. Each span reads one store and writes the other.
 */
import { allocate } from '../../../platform/assembly/memory';

export let oldEntries: usize = 0;
export let newEntries: usize = 0;
let oldCapacity: u32 = 0;
let newCapacity: u32 = 0;
let newCount: u32 = 0;

export function resetStates(): void {
  oldCapacity = newCapacity = newCount = 0;
}

/** Makes room for more new entries, which may move them all. Gives the index of the first. */
export function reserveEntries(count: u32): u32 {
  if (newCount + count > newCapacity) {
    newCapacity = 2 * (newCount + count);
    const larger = allocate(4 * newCapacity);
    memory.copy(larger, newEntries, 4 * newCount);
    newEntries = larger;
  }
  newCount += count;
  return newCount - count;
}

export function turnStates(): void {
  const entries = oldEntries;
  const capacity = oldCapacity;
  oldEntries = newEntries;
  oldCapacity = newCapacity;
  newEntries = entries;
  newCapacity = capacity;
  newCount = 0;
}

export function entriesAddress(): usize {
  return newEntries;
}

export function entryCount(): u32 {
  return newCount;
}
