import { describe, expect, test } from 'vitest';
import { EVENT_LISTS, Simulation, type SimulationOptions } from '../../src/kernel/index.js';

describe('events', () => {
  test('run in order of time, real or whole, and ties in the order scheduled', () => {
    const simulation = new Simulation();
    const log: string[] = [];
    [2, 0.25, 2, 1e9, 0].forEach((time, index) =>
      simulation.schedule(time, () => log.push(`${index}@${simulation.now}`)),
    );
    expect(simulation.run()).toBe('idle');
    expect(log).toEqual(['4@0', '1@0.25', '0@2', '2@2', '3@1000000000']);
  });

  test('a cancelled one neither runs nor moves the clock, and a stale handle cancels nothing', () => {
    const simulation = new Simulation();
    const log: string[] = [];
    const first = simulation.schedule(1, () => {
      simulation.schedule(1, () => log.push('heir'));
      log.push(`${first.cancel()} ${twin.cancel()} ${twin.cancel()} ${late.cancel()}`);
    });
    const twin = simulation.schedule(1, () => log.push('twin'));
    const late = simulation.scheduleAt(50, () => log.push('late'));
    expect([late.pending, late.time]).toEqual([true, 50]);
    simulation.run();
    expect([log, simulation.now, late.pending]).toEqual([['false true false true', 'heir'], 2, false]);
  });

  test('a run ends at a time, on a condition or at a stop, and goes on again', () => {
    const simulation = new Simulation();
    let count = 0;
    for (const time of [1, 2, 3, 4, 5, 5]) simulation.schedule(time, () => ++count === 5 && simulation.stop());
    const run = (options = {}) => [simulation.run(options), simulation.now, count];
    expect(run({ until: 2 })).toEqual(['time', 2, 2]);
    expect(run({ until: 2.5 })).toEqual(['time', 2.5, 2]);
    expect(run({ stopWhen: () => count >= 3 })).toEqual(['condition', 3, 3]);
    expect(run({ stopWhen: () => count >= 3 })).toEqual(['condition', 3, 3]);
    expect(run({ until: 9 })).toEqual(['stopped', 5, 5]);
    expect(run({ until: 9 })).toEqual(['idle', 9, 6]);
  });

  test('a step runs one handler, or one process up to its yield', () => {
    const simulation = new Simulation();
    const log: string[] = [];
    for (const name of 'ab') {
      simulation.schedule(1, () => log.push(name));
      simulation.fork(name, function* () {
        log.push(`${name}0`);
        yield 1;
        log.push(`${name}1`);
      });
    }
    while (simulation.step()) log.push('|');
    expect(log.join(' ')).toBe('a0 | b0 | a | b | a1 | b1 |');
  });

  test("a handler's exception names it, and the run can go on", () => {
    const simulation = new Simulation();
    let ran = false;
    simulation.schedule(2, function landing() {
      throw new RangeError('no runway');
    });
    simulation.schedule(2, () => (ran = true));
    expect(() => simulation.run()).toThrow("event 'landing' failed at time 2: no runway");
    expect([ran, simulation.run(), ran]).toEqual([false, 'idle', true]);
  });
});

test('the trace names who does what', () => {
  const simulation = new Simulation();
  const log: string[] = [];
  simulation.trace(({ time, name, action, detail }) => log.push(`${time} ${name} ${action} ${detail}`.trim()));
  const gate = simulation.semaphore('gate', 0);
  simulation.schedule(3, () => gate.release(), 'open');
  simulation.fork('walker', function* () {
    yield 1.5;
    yield gate.acquire();
  });
  simulation.run();
  simulation.trace();
  simulation.schedule(1, () => {});
  simulation.run();
  expect(log).toEqual([
    '0 walker start',
    '0 walker delay 1.5',
    '1.5 walker resume',
    "1.5 walker wait 1 unit of semaphore 'gate'",
    '3 open event',
    '3 walker resume',
    '3 walker end',
  ]);
});

/** A little of everything, with many ties. */
function busyModel(options: SimulationOptions, drive = (simulation: Simulation): unknown => simulation.run()) {
  const simulation = new Simulation(options);
  const log: string[] = [];
  simulation.trace((entry) => log.push(Object.values(entry).join(' ')));
  const random = simulation.random('model');
  const tools = simulation.semaphore('tools', 3, { queue: 'random' });
  const level = simulation.variable('level', 0);
  const workers = Array.from({ length: 12 }, (_, index) =>
    simulation.fork(`worker ${index}`, function* () {
      for (let job = 0; job < 30; job++) {
        yield random.integer(0, 4);
        simulation.schedule(random.integer(0, 2), () => (level.value = random.integer(0, 3)));
        yield simulation.within(
          2,
          simulation.condition(() => level.value > 1),
        );
        if (!(yield simulation.within(random.integer(0, 900), tools.acquire(2)))) continue;
        yield random.integer(0, 2);
        tools.release(2);
      }
    }),
  );
  workers[5].influences(workers[2].influences(workers[0]), workers[1]);
  drive(simulation);
  expect(workers.every(({ state }) => state === 'done')).toBe(true);
  return log.join('\n');
}

test.each(EVENT_LISTS.slice(1))('the %s list gives the same history as the default', (eventList) => {
  expect(busyModel({ eventList })).toBe(busyModel({}));
});

test('stepping, or running in pieces, gives the same history as one run', () => {
  const whole = busyModel({});
  const stepped = (simulation: Simulation) => {
    while (simulation.step());
  };
  const inPieces = (simulation: Simulation) => {
    while (simulation.run({ until: simulation.now + 0.5 }) !== 'idle');
  };
  expect(busyModel({}, stepped)).toBe(whole);
  expect(busyModel({}, inPieces)).toBe(whole);
  expect(busyModel({ seed: 2 })).not.toBe(whole);
});

test.each<[string, (simulation) => unknown]>([
  ['a time must be a finite number, 0 or more, not -1', (s) => s.schedule(-1, () => {})],
  ['not NaN', (s) => s.schedule(NaN, () => {})],
  ['not Infinity', (s) => s.schedule(Infinity, () => {})],
  ["not '5'", (s) => s.run({ until: '5' })],
  ['a handler must be a function', (s) => s.schedule(1)],
  ['time 1 has passed: it is now 2', (s) => s.run({ until: 2 }) && s.scheduleAt(1, () => {})],
  ['already running', (s) => s.schedule(1, () => s.run()) && s.run()],
  ['must be a generator', (s) => s.fork('p', () => {})],
  ['without async', (s) => s.fork('p', async function* () {})],
  ["the process's name", (s) => s.fork(function* () {})],
  ['units must be a whole number', (s) => s.semaphore('s', 1.5)],
  ['queue must be one of fifo, random, priority', (s) => s.semaphore('s', 1, { queue: 'lifo' })],
  ['within needs something to wait for', (s) => s.within(1, 2)],
  ['eventList must be one of converging', () => new Simulation({ eventList: 'toString' as never })],
  ['intervals must be', () => new Simulation({ eventList: 'two-level', twoLevel: { intervals: 1 } })],
  ['seed must be', () => new Simulation({ seed: NaN })],
])('refuses misuse: %s', (message, misuse) => {
  expect(() => misuse(new Simulation())).toThrow(message);
});
