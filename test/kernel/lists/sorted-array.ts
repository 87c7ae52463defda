import fc from 'fast-check';
import { NO_EVENT, type EventPool } from '../../../src/kernel/event-pool.js';
import type { EventList } from '../../../src/kernel/lists/event-list.js';
import { seededRandom } from '../../support/random.js';

const phase = fc.record({
  scale: fc.constantFrom(1e-6, 0.01, 1, 30, 1e4, 1e9),
  whole: fc.boolean(),
  farShare: fc.constantFrom(0, 0, 0.2),
  insertShare: fc.constantFrom(0.4, 0.55, 0.8),
});
export const phases = fc.array(phase, { minLength: 2, maxLength: 4 });

/** Inserts, removes and takes at random, recycling events, and throws at the first difference. */
export function checkAgainstSortedArray(pool: EventPool, list: EventList, chosen, seed: number, steps: number) {
  const { fraction, below, chance } = seededRandom(seed);
  const model: number[] = [];
  let now = 0;
  for (const { scale, whole, farShare, insertShare } of chosen) {
    for (let step = 0; step < steps; step++) {
      if (model.length === 0 || chance(insertShare)) {
        const delay = chance(farShare) ? below(5) * 1e4 * scale : fraction() * 10 * scale;
        const time = now + (whole ? Math.floor(delay) : delay);
        const event = pool.allocate(time, 0, 0);
        list.insert(event);
        model.splice(model.findLastIndex((other) => pool.time[other] <= time) + 1, 0, event);
      } else if (chance(0.3)) {
        const [event] = model.splice(below(model.length), 1);
        list.remove(event);
        pool.release(event);
      } else {
        now = pool.time[model[0]];
        let event = list.takeFirstTime();
        while (model.length > 0 && pool.time[model[0]] === now) {
          if (event !== model.shift()) throw new Error(`wrong event at ${now}`);
          const taken = event;
          event = pool.next[event];
          pool.release(taken);
        }
        if (event !== NO_EVENT) throw new Error(`an event too many at ${now}`);
      }
      if (list.firstTime() !== (model.length > 0 ? pool.time[model[0]] : Infinity)) throw new Error('wrong first time');
    }
  }
}
