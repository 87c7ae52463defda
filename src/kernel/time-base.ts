import { refuse } from './errors.js';

/** Turns the times that a model writes into the executive's ticks, and back. */
export interface TimeBase {
  /** Whether the clock keeps to whole ticks. */
  readonly whole: boolean;
  /** Refuses what is no time. */
  toTicks(time: unknown): number;
  toTime(ticks: number): number;
  format(ticks: number): string;
}

export function requireTime(time: unknown): number {
  return typeof time === 'number' && time >= 0 && time < Infinity
    ? time
    : refuse('a time', 'a finite number, 0 or more', time);
}

/** A tick is a unit of time, and any fraction of it is allowed. */
export const PLAIN_TIME: TimeBase = { whole: false, toTicks: requireTime, toTime: (ticks) => ticks, format: String };
