/** What the core leaves to `../core.ts`, beside what the event simulator's leaves to its host. */

/** On the values at `wideValues`. */
export declare function evaluateWide(behaviour: u32): u32;
/** While `reporting`: a line is about to take another good value, or the list of differences at `entries`. */
export declare function hearMove(line: u32, good: u32, entries: usize, count: u32): void;
