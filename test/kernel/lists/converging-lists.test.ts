import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventPool, NO_EVENT } from '../../../src/kernel/event-pool.js';
import { ConvergingLists } from '../../../src/kernel/lists/converging-lists.js';
import { TraversalMeter } from '../../../src/kernel/lists/event-list.js';
import { RemoteEvents } from '../../../src/kernel/lists/remote-events.js';
import { seededRandom } from '../../support/random.js';
import { checkAgainstSortedArray, phases } from './sorted-array.js';

test('equals a sorted array while the scale of the delays shifts', () => {
  let adjustments = 0;
  const property = fc.property(phases, fc.nat(), (chosen, seed) => {
    const pool = new EventPool();
    const list = new ConvergingLists(pool);
    checkAgainstSortedArray(pool, list, chosen, seed, 3000);
    adjustments += list.adjustments;
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
  expect(adjustments).toBeGreaterThan(40);
});

function holdModel(size: number) {
  const pool = new EventPool();
  const meter = new TraversalMeter();
  const list = new ConvergingLists(pool, meter);
  const events = Array.from({ length: size }, () => pool.allocate(0, 0, 0));
  for (const event of events) list.insert(event);
  const hold = (count: number, delay: () => number) => {
    meter.reset();
    while (meter.insertions < count) {
      for (let event = list.takeFirstTime(), following; event !== NO_EVENT; event = following) {
        following = pool.next[event];
        pool.time[event] += delay();
        list.insert(event);
      }
    }
    return meter.meanTotal;
  };
  /** Pulls every event in to the first time, so that none is left over from longer delays. */
  const gather = () => {
    const time = list.firstTime();
    for (const event of events) list.remove(event);
    for (const event of events) {
      pool.time[event] = time;
      list.insert(event);
    }
  };
  return { list, hold, gather };
}

test('the time scale follows the density both ways, and searches stay short', () => {
  const { fraction } = seededRandom(1);
  const { list, hold, gather } = holdModel(500);
  for (const mean of [1, 1e6, 0.01, 1000]) {
    const delay = () => 2 * mean * fraction();
    gather();
    hold(40_000, delay);
    expect(list.slotWidth).toBeLessThan((mean / 500) * 16);
    expect(list.slotWidth).toBeGreaterThan(mean / 500 / 16);
    expect(hold(5000, delay)).toBeLessThan(3);
  }
});

test('simultaneous events cost one look each, however many there are', () => {
  const { below } = seededRandom(2);
  expect(holdModel(20_000).hold(60_000, () => 1 + below(8))).toBe(1);
});

test('an idle gap costs the same however long it is', () => {
  const costs = [1e4, 1e8, 1e13].map((gap) => holdModel(1).hold(50, () => gap));
  expect(new Set(costs).size).toBe(1);
  expect(costs[0]).toBeLessThan(5);
});

test.each(['taken', 'removed'])('a crowd of remote events is not merged anew for each near one that is %s', (fate) => {
  const pool = new EventPool();
  const meter = new TraversalMeter();
  const list = new ConvergingLists(pool, meter);
  const insert = (time: number) => {
    const event = pool.allocate(time, 0, 0);
    list.insert(event);
    return event;
  };
  for (let index = 0; index < 10_000; index++) insert(1e12 + index);
  for (let step = 1; step <= 10_000; step++) {
    insert(2e12 + step);
    const near = insert(step * 1e6);
    if (fate === 'removed') list.remove(near);
    else expect(list.takeFirstTime()).toBe(near);
  }
  expect(meter.meanTotal).toBeLessThan(100);
});

test('the trap is merged once, when needed, behind remote events of the same time', () => {
  const pool = new EventPool();
  const meter = new TraversalMeter();
  const remote = new RemoteEvents(pool, (passed) => meter.countUpkeep(passed));
  const add = (time: number, label: number) => {
    const event = pool.allocate(time, 0, label);
    pool.next[event] = NO_EVENT;
    pool.back[event] = event;
    remote.add(event);
  };
  const takeBefore = (threshold: number) => {
    const labels: number[] = [];
    for (let head; (head = remote.takeBefore(threshold)) !== NO_EVENT;) {
      for (let event = head; event !== NO_EVENT; event = pool.next[event]) labels.push(pool.argument[event]);
    }
    return labels;
  };
  [30, 10, 50].forEach(add);
  expect([takeBefore(10), meter.upkeep]).toEqual([[], 0]);
  expect([takeBefore(11), meter.upkeep]).toEqual([[1], 3]);
  [50, 20, 30, 20].forEach((time, index) => add(time, 3 + index));
  expect(remote.firstTime()).toBe(20);
  expect(takeBefore(100)).toEqual([4, 6, 0, 5, 2, 3]);
  expect(remote.size).toBe(0);
});
