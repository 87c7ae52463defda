import { expect, test } from 'vitest';
import type { Discipline } from '../../src/kernel/index.js';
import { logged } from './logged.js';

function serve(queue: Discipline, units: number, jobs: [units: number, priority: number][], seed = 1) {
  const { simulation, log, run } = logged({ seed });
  const pool = simulation.semaphore('pool', units, { queue });
  jobs.forEach(([wanted, priority], index) =>
    simulation.fork('job', function* () {
      yield pool.acquire(wanted, priority);
      log(index);
      yield 1;
      pool.release(wanted);
    }),
  );
  return { simulation, pool, run };
}

const single = (priority: number): [number, number] => [1, priority];

test('a FIFO queue ignores priorities, and a priority queue is FIFO among equals', () => {
  const jobs = [5, 1, 5, -2, 1].map(single);
  expect(serve('fifo', 1, jobs).run()).toBe('0@0 1@1 2@2 3@3 4@4');
  expect(serve('priority', 1, jobs).run()).toBe('3@0 1@1 4@2 0@3 2@4');
});

test('a random queue gives every order about equally often', () => {
  const counts = new Map<string, number>();
  for (let seed = 0; seed < 600; seed++) {
    const order = serve('random', 1, [0, 0, 0].map(single), seed).run();
    counts.set(order, (counts.get(order) ?? 0) + 1);
  }
  expect(counts.size).toBe(6);
  for (const count of counts.values()) expect(Math.abs(count - 100)).toBeLessThan(35);
});

test('a large request is not overtaken, and the measures follow', () => {
  const { simulation, pool, run } = serve(
    'fifo',
    4,
    [2, 3, 1, 1].map((units) => [units, 0]),
  );
  simulation.run({ until: 0 });
  expect([pool.busy, pool.idle, pool.queued]).toEqual([2, 2, 3]);
  expect(run()).toBe('0@0 1@1 2@1 3@2');
  expect([pool.busy, pool.idle, pool.queued]).toEqual([0, 4, 0]);
});

test('a large request that gives up lets those behind it through', () => {
  const { simulation, run, say } = logged();
  const pool = simulation.semaphore('pool', 1);
  simulation.fork('large', say('gave up', simulation.within(3, pool.acquire(2))));
  simulation.fork('small', say('small', pool.acquire()));
  expect(run()).toBe('gave up@3 small@3');
});

test('a long queue keeps its order', () => {
  const jobs = Array.from({ length: 5000 }, (_, index) => single(index % 3));
  const order = [...jobs.keys()].sort((first, second) => (first % 3) - (second % 3));
  expect(serve('priority', 1, jobs).run()).toBe(order.map((job, time) => `${job}@${time}`).join(' '));
});

test('monitors count neither a wait of no time as a queue, nor miss a server that is still busy at the end', () => {
  const { simulation, say } = logged();
  const server = simulation.semaphore('server');
  const { busy, idle, queueLength, queueTime } = server.monitor();
  simulation.fork('hog', say('', 2, server.acquire(), 1000));
  simulation.run({ until: 8 });
  expect([busy.mean, idle.mean, queueLength.maximum, queueTime.count, queueTime.mean]).toEqual([0.75, 0.25, 0, 1, 0]);
});
