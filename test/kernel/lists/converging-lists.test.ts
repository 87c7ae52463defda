import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventPool, NO_EVENT } from '../../../src/kernel/event-pool.js';
import { ConvergingLists } from '../../../src/kernel/lists/converging-lists.js';

test('equals a sorted array while the scale of the delays shifts', () => {
  let adjustments = 0;
  const phase = fc.record({ scale: fc.constantFrom(1e-6, 0.01, 1, 30, 1e4, 1e9), whole: fc.boolean() });
  fc.assert(
    fc.property(fc.array(phase, { minLength: 2, maxLength: 4 }), fc.integer({ min: 1, max: 1e9 }), (phases, seed) => {
      const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
      const pool = new EventPool();
      const list = new ConvergingLists(pool);
      const model: number[] = [];
      let now = 0;
      for (const { scale, whole } of phases) {
        for (let step = 0; step < 3000; step++) {
          const choice = random();
          if (choice < 0.55 || model.length === 0) {
            const delay = random() * 10 * scale;
            const time = now + (whole ? Math.floor(delay) : delay);
            const event = pool.allocate(time, 0, 0);
            list.insert(event);
            model.splice(model.findLastIndex((other) => pool.time[other] <= time) + 1, 0, event);
          } else if (choice < 0.65) list.remove(model.splice(Math.floor(random() * model.length), 1)[0]);
          else {
            now = list.firstTime();
            for (let event = list.takeFirstTime(); event !== NO_EVENT; event = pool.next[event]) {
              if (event !== model.shift() || pool.time[event] !== now) return false;
            }
            if (model.length > 0 && pool.time[model[0]] === now) return false;
          }
        }
      }
      adjustments += list.adjustments;
      return true;
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(adjustments).toBeGreaterThan(60);
});
