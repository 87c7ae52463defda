/** Durations are held in femtoseconds until a simulation picks its tick. */
import { fail } from '../diagnostics/diagnostic.js';
import type { Location } from '../diagnostics/source.js';

export const FEMTOSECONDS = new Map([
  ['s', 1e15],
  ['ms', 1e12],
  ['us', 1e9],
  ['ns', 1e6],
  ['ps', 1e3],
  ['fs', 1],
]);

export const NANOSECOND = 1e6;

/** Reads `20ns`, `1.5 ps`, or a bare number of `unit` femtoseconds. */
export function parseTime(text: string, unit: number, location?: Location): number {
  const match = /^\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([munpf]?s)?\s*$/i.exec(text.replace(/[µμ]/, 'u'));
  const time = match ? Number(match[1]) * (match[2] ? FEMTOSECONDS.get(match[2].toLowerCase())! : unit) : NaN;
  if (!Number.isFinite(time)) {
    fail('bad-time', `'${text}' is not a time`, location, 'write a number and a unit, such as 20ns or 3001ps');
  }
  return Math.round(time);
}

/** The largest power of ten, no larger than `coarsest`, of which the time is a whole multiple. */
export function precisionOf(time: number, coarsest: number): number {
  let precision = coarsest;
  while (precision > 1 && time % precision !== 0) precision /= 10;
  return precision;
}

/** A time in the largest unit that shows it as a whole number. */
export function formatTime(ticks: number, tick = 1): string {
  if (ticks === 0) return '0ns';
  for (const [name, size] of FEMTOSECONDS) {
    if (size <= tick) return `${ticks * (tick / size)}${name}`;
    if (ticks % (size / tick) === 0) return `${ticks / (size / tick)}${name}`;
  }
  return `${ticks * tick}fs`;
}
