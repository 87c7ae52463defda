/** What the core leaves to `../gate-network.ts` and `../core-host.ts`. Gates are named by their indexes here. */

/** A line that is marked as watched has changed. */
export declare function hearChange(line: u32, from: u32, to: u32, now: f64): void;
export declare function evaluateWide(gate: u32): u32;
/** It depends on its arguments alone, so the core remembers it. `mode` is a sum of those in `../core-terms.ts`. */
export declare function stepStorage(behaviour: u32, state: u32, before: u32, after: u32, mode: u32): u32;
export declare function searchPaths(
  gate: u32,
  word: u32,
  changedBits: u32,
  changedAt: f64,
  from: u32,
  to: u32,
  now: f64,
): f64;
/** The list of requests is full. */
export declare function takeRequests(count: u32): void;

// These go on to `../timing-checks.ts`.
export declare function evaluateCondition(condition: u32): u32;
export declare function keepEarlier(tracker: u32, now: f64): void;
export declare function suspect(tracker: u32, now: f64): void;
