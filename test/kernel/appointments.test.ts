import { expect, test } from 'vitest';
import type { Appointment } from '../../src/kernel/index.js';
import { seededRandom } from '../support/random.js';
import { logged } from './logged.js';

function diary(options = {}) {
  const { simulation, log, run } = logged();
  const book = simulation.appointmentBook('doctor', options);
  const add = (name: string, earliest: number, duration: number) => book.book(earliest, duration, () => log(name));
  return { simulation, book, add, run };
}

test('a booking takes the first stretch that is long enough, on whole slots', () => {
  const { book, add, run } = diary({ slot: 0.1 });
  const starts = [add('a', 0.3, 0.3), add('b', 0, 0.35), add('c', 0, 0.3)].map(({ start }) => start.toFixed(1));
  expect(starts).toEqual(['0.3', '0.6', '0.0']);
  expect([book.isFree(0.95), book.isFree(1)]).toEqual([false, true]);
  expect(run()).toMatch(/^c@0 a@0.3\d* b@0.6\d*$/);
});

test('an overrun displaces only as many as the slack cannot absorb', () => {
  const { simulation, add, run } = diary({ slack: 2 });
  const [a, b, c] = [...'abcd'].map((name) => add(name, 0, 10));
  simulation.run({ until: 10 });
  expect(a.resize(15)).toEqual([b, c]);
  expect(run()).toBe('a@0 b@15 c@25 d@36');
  expect(() => a.resize(99)).toThrow('cannot be resized: it is past');
});

test('cancelling frees time to advance into, and a long delay leaves those that it passes alone', () => {
  const { simulation, add, run } = diary();
  const [a, b, c, d] = [...'abcd'].map((name) => add(name, 10, 10));
  expect([a.delay(35), b.cancel(), b.cancel()]).toEqual([[d], true, false]);
  simulation.run({ until: 12.5 });
  c.advance();
  expect([run(), c.cancel()]).toEqual(['c@13 a@45 d@55', false]);
});

test('whatever is done, appointments never overlap, match the bit map and start on time', () => {
  const { below, pick } = seededRandom(5);
  const { simulation, book } = diary({ slack: 1 });
  const all: Appointment[] = [];
  const late: number[] = [];
  for (let step = 0; step < 1500; step++) {
    all.push(book.book(simulation.now + below(40), 1 + below(6), ({ start }) => late.push(simulation.now - start)));
    const chosen = pick(all.filter(({ state }) => state === 'booked'));
    pick([
      () => chosen.advance(),
      () => chosen.delay(below(9)),
      () => chosen.resize(1 + below(9)),
      () => chosen.cancel(),
    ])();
    simulation.run({ until: simulation.now + below(9) });
  }
  simulation.run();
  const kept = all.filter(({ state }) => state === 'started');
  const slots = kept.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, index) => start + index));
  const marked = Array.from({ length: simulation.now + 20 }, (_, time) => time).filter((time) => !book.isFree(time));
  expect(marked).toEqual(slots.sort((first, second) => first - second));
  expect(late).toEqual(kept.map(() => 0));
});
