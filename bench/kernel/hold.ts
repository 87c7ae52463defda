/** The timed loops. Each contender imports its own copy of this module, so that none slows another's calls. */
import FlatQueue from 'flatqueue';
import { EventPool, NO_EVENT } from '../../src/kernel/event-pool.js';
import { makeEventList, type EventListName } from '../../src/kernel/lists/by-name.js';
import type { Workload } from './workloads.js';

/** Takes the first event and schedules it again, `count` times. */
export type Hold = (delays: Float64Array, count: number) => void;

export function holdOnList(name: EventListName, { times, cursors, meanDelay }: Workload): Hold {
  const pool = new EventPool();
  // Only the two-level list needs telling: the thesis has its intervals span twice the mean delay.
  const intervals = Math.max(8, times.length >> 4);
  const list = makeEventList(name, pool, undefined, { intervals, intervalWidth: (2 * meanDelay) / intervals });
  const events = Int32Array.from(times, (time, index) => pool.allocate(time, 0, cursors?.[index] ?? 0));
  // Filling is not timed, so the lists that learn nothing from a long search are spared it.
  if (name.startsWith('linear') || name === 'two-level') events.sort((a, b) => pool.time[a] - pool.time[b]);
  if (name === 'linear-ascending') events.reverse();
  for (const event of events) list.insert(event);

  let shared = 0;
  let rest = NO_EVENT;
  return (delays, count) => {
    const mask = delays.length - 1;
    let event = rest;
    let cursor = shared;
    for (let done = 0; done < count; done++) {
      if (event === NO_EVENT) event = list.takeFirstTime();
      const following = pool.next[event];
      pool.time[event] += delays[(cursors ? pool.argument[event]++ : cursor++) & mask];
      list.insert(event);
      event = following;
    }
    rest = event;
    shared = cursor;
  };
}

export function holdOnFlatQueue({ times, cursors }: Workload): Hold {
  const queue = new FlatQueue<number>(times.length, Float64Array, Int32Array);
  const own = cursors?.slice();
  times.forEach((time, index) => queue.push(index, time));
  let shared = 0;
  return (delays, count) => {
    const mask = delays.length - 1;
    let cursor = shared;
    for (let done = 0; done < count; done++) {
      const now = queue.peekValue()!;
      const event = queue.pop()!;
      queue.push(event, now + delays[(own ? own[event]++ : cursor++) & mask]);
    }
    shared = cursor;
  };
}
