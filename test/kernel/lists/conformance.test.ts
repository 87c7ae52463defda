import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EventPool, NO_EVENT } from '../../../src/kernel/event-pool.js';
import { EVENT_LISTS, makeEventList } from '../../../src/kernel/lists/by-name.js';
import { TraversalMeter } from '../../../src/kernel/lists/event-list.js';
import { checkAgainstSortedArray, phases } from './sorted-array.js';

const kinds = [
  ...EVENT_LISTS.map((name) => [name, {}] as const),
  ['two-level', { intervals: 2, intervalWidth: 0.3, sublistLimit: 1 }] as const,
  ['two-level', { intervals: 9, intervalWidth: 7, sublistLimit: 3 }] as const,
];

describe.each(kinds)('%s %j', (name, settings) => {
  function filled(times: number[], meter?: TraversalMeter) {
    const pool = new EventPool();
    const list = makeEventList(name, pool, meter, settings);
    const events = times.map((time, index) => pool.allocate(time, 0, index));
    for (const event of events) list.insert(event);
    const drain = () => {
      const groups: number[][] = [];
      while (list.firstTime() < Infinity) {
        groups.push([]);
        for (let event = list.takeFirstTime(); event !== NO_EVENT; event = pool.next[event]) {
          groups.at(-1)!.push(pool.argument[event]);
        }
      }
      return groups;
    };
    return { list, events, drain };
  }

  test('is empty at first', () => {
    const { list } = filled([]);
    expect([list.firstTime(), list.takeFirstTime()]).toEqual([Infinity, NO_EVENT]);
  });

  test('gives times in order, and ties first in, first out', () => {
    expect(filled([5, 0.5, 5, 1e6, 0, 5, 1e6]).drain()).toEqual([[4], [1], [0, 2, 5], [3, 6]]);
  });

  test('removes any event', () => {
    const times = [3, 3, 3, 1, 9, 5000, 5000, 5000, 7000];
    for (const removed of times.keys()) {
      const { list, events, drain } = filled(times);
      list.remove(events[removed]);
      expect(drain().flat()).toEqual([3, 0, 1, 2, 4, 5, 6, 7, 8].filter((index) => index !== removed));
    }
  });

  test('crosses huge gaps, and takes times of any size', () => {
    const times = [1e300, 5e-324, 2 ** 53, 1e15, 2 ** 53 + 2, Number.MAX_VALUE, 1e-9];
    expect(filled(times).drain().flat()).toEqual([1, 6, 3, 2, 4, 0, 5]);
  });

  test('counts its traversals', () => {
    const meter = new TraversalMeter();
    filled([0.1, 0.4, 0.2, 0.3], meter);
    expect(meter.insertions).toBe(4);
    expect(meter.longestSearch).toBeGreaterThan(1);
  });

  test('equals a sorted array', () => {
    const property = fc.property(phases, fc.nat(), (chosen, seed) => {
      const pool = new EventPool();
      checkAgainstSortedArray(pool, makeEventList(name, pool, undefined, settings), chosen, seed, 700);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });
});
