/** Values and delays, as the event simulator and the concurrent engine both have them. */

export const X: u8 = 2;
/** In place of a time, or of a delay. */
export const NEVER: f64 = -1;

/** See `../filters.ts`. */
// @inline
export function filtered(filter: u32, value: u32): u32 {
  return (filter >> (value << 1)) & 3;
}

/** From a table of `Delays.tables`. */
// @inline
export function gateDelay(table: usize, from: u32, to: u32): f64 {
  return load<f64>(table + (((from << 2) | to) << 3));
}

/**
 * From a gate's `Delays.fallsAndRises`. Nearly always one pin has changed last, and the output goes from 0 to 1 or
 * back. Else this gives NEVER, and the host must search the paths.
 */
// @inline
export function plainPathDelay(pins: usize, changedBits: u32, changedAt: f64, from: u32, to: u32, now: f64): f64 {
  const shift = ctz(changedBits) & 30;
  const elapsed = now - changedAt;
  if (elapsed >= now || from + to !== 1 || (changedBits >> shift) - 1 >= 3) return NEVER;
  const delay = load<i32>(pins + ((shift | to) << 2));
  return delay < 0 ? NEVER : f64(delay) > elapsed ? f64(delay) - elapsed : 0;
}
