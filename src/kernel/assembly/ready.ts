/**
 * The woken processes that run to completion, by priority. Each priority has a level, with room for all its processes and for the write that `wakeIf`
 * makes whether or not it wakes. `occupied` has a bit for each level that has entries, but for the last, where nearly
 * all processes of a timed model are.
 */
import { allocate } from '../../platform/assembly/memory';

const LEVEL_SHIFT: u32 = 4;

@unmanaged
export class Level {
  start: usize;
  end: usize;
  priority: u32;
  /** Its processes influence each other, and run in rounds. */
  cyclic: u32;
}

@unmanaged
export class Process {
  level: Level;
  queued: u8;
}

let levels: usize = 0;
export let last: Level = changetype<Level>(0);
let occupied: usize = 0;
let occupiedEnd: usize = 0;
/** No word before this one has a bit set. */
let firstWord: usize = 0;

// @inline
export function levelAt(priority: u32): Level {
  return changetype<Level>(levels + (priority << LEVEL_SHIFT));
}

/** `priorities` has one for each process, and `cyclic` a byte for each priority. */
export function allocateLevels(priorities: usize, processes: u32, cyclic: usize, count: u32): void {
  levels = allocate(count << LEVEL_SHIFT);
  last = levelAt(count - 1);
  firstWord = occupied = allocate(((count >> 5) + 1) << 2);
  occupiedEnd = occupied + (((count >> 5) + 1) << 2);
  for (let process: u32 = 0; process < processes; process++) levelAt(load<u32>(priorities + (process << 2))).end += 4;
  let entries = allocate((processes + count) << 2);
  for (let priority: u32 = 0; priority < count; priority++) {
    const level = levelAt(priority);
    const room = level.end + 4;
    level.start = level.end = entries;
    level.priority = priority;
    level.cyclic = load<u8>(cyclic + priority);
    entries += room;
  }
}

/** Adds a process to the entries that stop at `end`, and gives their new end. It does not branch on the 0 or 1 of `condition`. */
// @inline
export function enterIf(process: Process, condition: u32, end: usize): usize {
  const queued = u32(process.queued);
  process.queued = u8(queued | condition);
  store<Process>(end, process);
  return end + ((condition & ~queued) << 2);
}

// @inline
export function wakeIf(process: Process, condition: u32): void {
  const level = process.level;
  level.end = enterIf(process, condition, level.end);
  if (level === last) return;
  const word = occupied + ((level.priority >> 5) << 2);
  store<u32>(word, load<u32>(word) | (condition << level.priority));
  firstWord = min(firstWord, word);
}

/** The first level that has entries, or else the last. */
// @inline
export function firstLevel(): Level {
  for (; firstWord < occupiedEnd; firstWord += 4) {
    const bits = load<u32>(firstWord);
    if (bits !== 0) return levelAt((u32(firstWord - occupied) << 3) + ctz(bits));
  }
  return last;
}

/** Forgets a level's entries. */
// @inline
export function clear(level: Level): void {
  const word = occupied + ((level.priority >> 5) << 2);
  level.end = level.start;
  if (level !== last) store<u32>(word, load<u32>(word) & ~(1 << level.priority));
}

/** Moves a level's entries to `batch`, so that they can be woken again, and gives their end. */
export function take(level: Level, batch: usize): usize {
  for (let at = level.start; at < level.end; at += 4, batch += 4) {
    load<Process>(at).queued = 0;
    store<Process>(batch, load<Process>(at));
  }
  clear(level);
  return batch;
}
