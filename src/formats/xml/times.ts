import { fail } from '../../diagnostics/diagnostic.js';
import type { Delay } from '../../netlist/design.js';
import { NANOSECOND, parseTime } from '../../netlist/time.js';
import { after, pieces, type Text, type XmlElement } from './document.js';

export interface TimeScale {
  readonly timeUnit?: number;
  readonly precision?: number;
}

/** An element's time unit and precision, or else those of the element around it. */
export function readTimeScale(element: XmlElement, outer: TimeScale = {}): TimeScale {
  const read = (name: string): number | undefined => {
    const value = element.attributes.get(name);
    if (value === undefined) return undefined;
    if (!/^\s*10{0,2}\s*[munpf]?s\s*$/i.test(value.text)) {
      fail('bad-time', `'${name}' cannot be '${value.text}'`, value.location, 'use 1, 10 or 100 of a unit, as in 10ps');
    }
    return parseTime(value.text, NANOSECOND, value.location);
  };
  return { timeUnit: read('time-unit') ?? outer.timeUnit, precision: read('precision') ?? outer.precision };
}

/** A time that may be negative. */
export function readLimit(value: Text, scale: TimeScale): number {
  const negative = value.text.startsWith('-');
  const { text, location } = negative ? after(value, 1) : value;
  const time = parseTime(text, scale.timeUnit ?? NANOSECOND, location);
  return negative ? 0 - time : time;
}

export function readDelay(element: XmlElement, scale: TimeScale): Delay | undefined {
  const value = element.attributes.get('delay');
  if (value === undefined) return undefined;
  const times = pieces(value, /\S+(?:\s+[munpfµμ]?s\b)?/gi);
  const delay = times.map(({ text, location }) => parseTime(text, scale.timeUnit ?? NANOSECOND, location));
  const isPath = element.tag === 'path';
  if (!(isPath ? [1, 2, 3, 6, 12] : [1, 2, 3]).includes(delay.length)) {
    const hint = `give one time, or rise and fall, or those and turn-off${isPath ? ', or 6 or 12 transitions' : ''}`;
    fail('bad-time', `a delay cannot have ${delay.length} times`, value.location, hint);
  }
  return delay;
}
