/** The numbers that `assembly/`, the concurrent engine's core and their hosts share. Both compilers read this file, so it imports nothing. */

/** It goes up with any change in what the two sides expect of each other. */
export const REVISION = 1;

// The kinds of gate.
/** Looked up in a truth table. */
export const TABLE = 0;
/** Combinational, with too many inputs for a table. */
export const WIDE = 1;
export const STORAGE = 2;
export const PATHS = 3;
export const INPUT = 4;

// The modes of storage, which add up.
/** It is keeping its initial state against unknown controls. */
export const HOLDING = 1;
/** In this subcycle it obeys the levels on its pins, even if none has changed. */
export const REFRESHING = 2;
/** Flip-flops are being loaded, and ignore their clocks. */
export const LOADING = 4;
/** Before time 0, when only levels count. */
export const POWERING_UP = 8;

/** The filter that changes nothing; see `filters.ts`. */
export const TRANSPARENT = 0b11100100;

/** In place of the condition of a timing check's event. */
export const UNCONDITIONAL = -1;
