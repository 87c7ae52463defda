/** Memory is handed out once and zeroed, and is given back only in bulk. */

/** It throws. */
declare function runOut(): void;

let top: usize = __heap_base;
/** Nothing above this was ever handed out, so it is zero already and its pages stay untouched. */
let highWater: usize = __heap_base;

/** On a cache line. */
export function allocate(bytes: usize): usize {
  const start = (top + 63) & ~63;
  const end = u64(start) + u64(bytes);
  const missing = i32(end >> 16) + 1 - memory.size();
  // Growing is slow, so it is done in large steps while there is room for those.
  if (missing > 0 && memory.grow(missing + memory.size() / 2) < 0 && memory.grow(missing) < 0) runOut();
  top = usize(end);
  if (start < highWater) memory.fill(start, 0, min(top, highWater) - start);
  highWater = max(highWater, top);
  return start;
}

/** Gives back all that was allocated from this address on. */
export function release(address: usize): void {
  top = address;
}
