import { expect, test } from 'vitest';
import { Simulation, type SimulationError } from '../../src/kernel/index.js';
import { logged } from './logged.js';

test('a fork goes behind what is ready, and a parent can wait for its result', () => {
  const { simulation, log, run, say } = logged();
  simulation.fork('parent', function* () {
    const child = simulation.fork('child', function* () {
      log('child');
      yield 3;
      return 42;
    });
    log('forked');
    log(yield child);
    log(yield child);
  });
  simulation.fork('other', say('other'));
  simulation.fork('late', say('late'), { delay: 1 });
  expect(run()).toBe('forked@0 other@0 child@0 late@1 42@3 42@3');
});

test('a zero delay goes behind all that is ready, and all that they wake', () => {
  const { simulation, log, run, say } = logged();
  const gate = simulation.semaphore('gate', 1);
  simulation.fork('polite', say('polite', 0));
  simulation.fork('scheduled', say('scheduled'), { delay: 0 });
  simulation.fork('busy', function* () {
    yield gate.acquire();
    simulation.schedule(0, () => log('handler'));
    simulation.fork('child', say('child'));
  });
  expect(run()).toBe('child@0 handler@0 scheduled@0 polite@0');
});

test('a process can be cancelled only before it starts', () => {
  const { simulation, run, say } = logged();
  const started = simulation.fork('started', say('started', 2));
  const unstarted = [undefined, 0, 9].map((delay) => simulation.fork('never', say('never'), { delay }));
  simulation.fork('waiter', say('freed', unstarted[2]));
  expect([unstarted[0].cancel(), unstarted[1].cancel()]).toEqual([true, true]);
  simulation.run({ until: 1 });
  expect([started.cancel(), unstarted[2].cancel(), unstarted[2].cancel()]).toEqual([false, true, false]);
  expect([run(), simulation.now, unstarted[2].state]).toEqual(['freed@1 started@2', 2, 'cancelled']);
});

test('suspend and activate, with the states between', () => {
  const { simulation, run, say } = logged();
  const sleeper = simulation.fork('sleeper', say('awake', 1, simulation.suspend()), { delay: 1 });
  const states = [0, 1, 2].map((until) => simulation.run({ until }) && sleeper.state);
  expect(states).toEqual(['scheduled', 'delayed', 'suspended']);
  expect([sleeper.activate(), sleeper.state, sleeper.activate()]).toEqual([true, 'ready', false]);
  expect([run(), sleeper.state]).toEqual(['awake@2', 'done']);
});

test('a wait with a limit says how it ended, and succeeds at the very limit', () => {
  const { simulation, log, run } = logged();
  const gate = simulation.semaphore('gate', 0);
  for (const limit of [0, 2, 5, 100]) {
    simulation.fork('waiter', function* () {
      log(yield simulation.within(limit, gate.acquire()));
    });
  }
  simulation.schedule(1, () => simulation.schedule(4, () => gate.release(2)));
  expect([run(), simulation.now, gate.queued]).toEqual(['false@0 false@2 true@5 true@5', 5, 0]);
});

test("an exception reaches the caller with the process's name and the time", () => {
  const { simulation, run, say } = logged();
  const cause = new Error('out of fuel');
  const plane = simulation.fork('plane 7', function* () {
    yield 2.5;
    throw cause;
  });
  simulation.fork('other', say('other', 2.5));
  const message = "process 'plane 7' failed at time 2.5: out of fuel";
  expect(run).toThrow(expect.objectContaining({ message, cause, code: 'failure', time: 2.5, names: ['plane 7'] }));
  expect([plane.state, run()]).toEqual(['failed', 'other@2.5']);
});

test.each([
  [-1, 'not -1'],
  [undefined, 'not undefined'],
  [null, 'can yield only'],
  [(function* () {})(), 'write yield*'],
  [new Simulation().semaphore('s'), 'can yield only'],
  [new Simulation().suspend(), 'belongs to another simulation'],
])('a wrong yield is an error of that process (%#)', (value, message) => {
  const { simulation, run, say } = logged();
  simulation.fork('wrong', say('', value));
  expect(run).toThrow(new RegExp(`^process 'wrong' failed at time 0: .*${message}`));
});

test('a run that ends in deadlock says who waits for what', () => {
  const { simulation, say } = logged();
  const [left, right] = [simulation.semaphore('left'), simulation.semaphore('right')];
  const first = simulation.fork('first', say('', left.acquire(), 1, right.acquire()));
  simulation.fork('second', say('', right.acquire(), 1, left.acquire(2)));
  simulation.fork('parent', say('', first));
  simulation.fork(
    'watcher',
    say(
      '',
      simulation.condition(() => left.idle > 0),
    ),
    { delay: 1 },
  );
  simulation.fork('sleeper', say('', simulation.suspend()));
  simulation.fork('finished', say(''));
  expect(simulation.run()).toBe('idle');
  expect(simulation.blocked().map(({ process, waitsFor }) => `${process.name}: ${waitsFor}`)).toEqual([
    "first: 1 unit of semaphore 'right'",
    "second: 2 units of semaphore 'left'",
    "parent: the end of process 'first'",
    "watcher: condition 'left.idle > 0'",
    'sleeper: activation',
  ]);
});

function loopOf(build: (simulation: Simulation) => unknown) {
  const { simulation, say } = logged({ zeroTimeLimit: 200 });
  simulation.fork('bystander', say('', 7, 1));
  simulation.schedule(7, () => build(simulation), 'trigger');
  try {
    simulation.run();
  } catch (error) {
    expect(error).toMatchObject({ code: 'zero-time-loop', time: 7 });
    return (error as SimulationError).names.toSorted();
  }
  return undefined;
}

function* forever(step: () => unknown) {
  for (;;) yield step() as number;
}

test('the watchdog names those in a zero-time loop, of every kind', () => {
  expect(
    loopOf((s) =>
      s.fork(
        'spinner',
        forever(() => 0),
      ),
    ),
  ).toEqual(['spinner']);
  expect(
    loopOf((s) => {
      const ball = s.variable('ball', 0);
      const player = (side: number) => forever(() => ((ball.value = 1 - side), s.condition(() => ball.value === side)));
      s.fork('ping', player(0));
      s.fork('pong', player(1));
    }),
  ).toEqual(['ping', 'pong']);
  expect(
    loopOf((s) => {
      const pair = ['a', 'b'].map((name, own) =>
        s.fork(
          name,
          forever(() => (pair[1 - own].activate(), s.suspend())),
        ),
      );
    }),
  ).toEqual(['a', 'b']);
  expect(
    loopOf(function again(s) {
      s.schedule(0, () => again(s), 'again');
    }),
  ).toEqual(['again']);
  expect(
    loopOf(function breed(s) {
      s.fork(
        'heir',
        forever(() => (breed(s), 1)),
      );
    }),
  ).toEqual(['heir']);
});

test('many events in one instant, or a long chain that ends, are no loop', () => {
  const crowd = (simulation: Simulation) => {
    const door = simulation.semaphore('door');
    for (let index = 0; index < 5000; index++) {
      simulation.schedule(0, () => {});
      simulation.fork('one', function* () {
        yield door.acquire();
        door.release();
      });
    }
  };
  expect(loopOf(crowd)).toBeUndefined();
  const { simulation } = logged({ zeroTimeLimit: 10 });
  let turns = 0;
  simulation.fork(
    'steady',
    forever(() => (++turns % 5 === 0 ? 1 : 0)),
  );
  expect(simulation.run({ until: 1000 })).toBe('time');
});
