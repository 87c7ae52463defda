import { expect, test } from 'vitest';
import { Simulation, type Visit } from '../../../src/kernel/index.js';

test('tells queueing from service when the server is the active party', () => {
  const simulation = new Simulation();
  const station = simulation.station('desk');
  const served = simulation.semaphore('served', 0);
  const waiting: Visit[] = [];
  function* customer() {
    const visit = station.enter().enterQueue();
    waiting.push(visit);
    yield served.acquire();
    visit.leave();
  }
  simulation.fork('server', function* () {
    for (;;) {
      yield simulation.condition(() => served.queued > served.idle);
      waiting.shift()!.enterService();
      yield 4;
      served.release();
    }
  });
  for (const delay of [0, 1, 2]) simulation.fork('customer', customer, { delay });
  simulation.run({ until: 16 });
  const { queueTime, serviceTime, responseTime, queueLength, inService, population } = station;
  expect([queueTime.mean, queueTime.maximum, serviceTime.mean, responseTime.mean]).toEqual([3, 6, 4, 7]);
  [9, 12, 21].forEach((area, index) =>
    expect([queueLength, inService, population][index].mean).toBeCloseTo(area / 16, 12),
  );
});

test('a job may queue and be served several times, and wrong moves are refused', () => {
  const simulation = new Simulation();
  const station = simulation.station('processor');
  const visit = station.enter();
  const moves = ['enterQueue', 'enterService', 'enterQueue', 'leaveQueue', 'enterService', 'leaveService', 'leave'];
  moves.forEach((move, index) => simulation.schedule(2 ** index, () => visit[move]()));
  simulation.run();
  expect([station.queueTime.mean, station.serviceTime.mean, station.responseTime.mean]).toEqual([1 + 4, 2 + 16, 64]);
  expect(() => visit.leave()).toThrow("already left station 'processor'");
  expect(() => station.enter().leaveService()).toThrow('not in the service');
});
