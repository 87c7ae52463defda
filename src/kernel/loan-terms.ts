/**
 * Where events are mostly alone in their instants, crossing into WebAssembly for each costs more than running it. So the
 * executive can lend its pool and its converging lists to `assembly/borrowed-lists.ts` for a stretch of instants. They
 * then live in that side's memory, laid out as below. Both compilers read this file, so it imports nothing.
 */

/** A pool or a table that outgrows this moves out, and is not lent. */
export const MOST_LENT = 1 << 15;

// The numbers that change hands, as places among doubles at the start.
export const FREE = 0;
export const MASK = 1;
export const SCALE = 2;
export const MINOR_THRESHOLD = 3;
export const FIRST_SLOT = 4;
export const TIME_POINTS = 5;
export const WASTE = 6;
export const POINTS_TAKEN = 7;
/** The last time that had events. */
export const LATEST = 8;
// These count from 0 in each loan.
export const INSERTED = 9;
export const EXECUTED = 10;
export const INSTANTS = 11;
export const REGISTERS = 16;

/** In bytes. The odd cache lines keep one event's cells from competing for a set of the cache. */
const COLUMN = 4 * MOST_LENT + 320;
export const TIME_AT = 8 * REGISTERS;
export const ARGUMENT_AT = TIME_AT + 2 * COLUMN;
export const NEXT_AT = ARGUMENT_AT + COLUMN;
export const ACROSS_AT = NEXT_AT + COLUMN;
export const BACK_AT = ACROSS_AT + COLUMN;
export const TABLE_AT = BACK_AT + COLUMN;
export const OCCUPIED_AT = TABLE_AT + COLUMN;
export const LOAN_BYTES = OCCUPIED_AT + MOST_LENT / 8;
