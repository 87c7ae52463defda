import { afterEach, expect, test, vi } from 'vitest';
import { Simulation } from '../../src/kernel/index.js';

/** A clock that oversleeps by `lateness`, and lets outside code run at set times. */
function fakeClock(lateness = 0, outside: [time: number, action: () => unknown][] = []) {
  const clock = {
    time: 5000,
    sleeps: 0,
    now: () => clock.time,
    async sleep(milliseconds: number, signal: AbortSignal) {
      clock.sleeps++;
      const end = clock.time + milliseconds + lateness;
      while (outside.length > 0 && outside[0][0] <= end && !signal.aborted) {
        clock.time = outside[0][0];
        outside.shift()![1]();
      }
      if (!signal.aborted) clock.time = end;
    },
  };
  return clock;
}

function ticking(clock: { time: number }, work: (tick: number) => number) {
  const simulation = new Simulation();
  const walls: number[] = [];
  simulation.fork('ticker', function* () {
    for (;;) {
      yield 1;
      clock.time += work(walls.push(clock.time - 5000));
    }
  });
  return { simulation, walls };
}

afterEach(() => void vi.useRealTimers());

test.each([1, 4, 0.5])(
  'at speed %d, neither work nor late timers add up to drift, with one sleep an event',
  async (speed) => {
    const clock = fakeClock(3);
    const { simulation, walls } = ticking(clock, () => 20);
    expect(await simulation.runPaced({ until: 200, speed, clock })).toBe('time');
    expect(walls).toEqual(walls.map((_, index) => ((index + 1) * 1000) / speed + 3));
    expect([walls.length, clock.sleeps]).toEqual([200, 200]);
  },
);

test('a run that falls behind catches up', async () => {
  const clock = fakeClock();
  const { simulation, walls } = ticking(clock, (tick) => (tick === 1 ? 2500 : 0));
  await simulation.runPaced({ until: 5, clock });
  expect(walls).toEqual([1000, 3500, 3500, 4000, 5000]);
});

test('a second run is paced from where it starts', async () => {
  const clock = fakeClock();
  const { simulation, walls } = ticking(clock, () => 0);
  simulation.run({ until: 2 });
  expect(await simulation.runPaced({ stopWhen: () => walls.length === 4, clock })).toBe('condition');
  expect([walls, clock.time]).toEqual([[0, 0, 1000, 2000], 7000]);
});

test('outside code acts at the time that the wall clock shows, and can stop the run', async () => {
  const simulation = new Simulation();
  const log: number[][] = [];
  const note = () => log.push([simulation.now, clock.time]);
  const button = simulation.variable('button', false);
  const clock = fakeClock(0, [
    [6500, () => simulation.schedule(1, note)],
    [9000, () => (button.value = true)],
    [12_000, () => simulation.stop()],
  ]);
  simulation.fork('listener', function* () {
    yield simulation.condition(() => button.value);
    note();
  });
  expect(await simulation.runPaced({ until: 60, clock })).toBe('stopped');
  expect([log.flat(), simulation.now]).toEqual([[2.5, 7500, 4, 9000], 7]);
});

test('the system clock sleeps on timers, however long the wait', async () => {
  vi.useFakeTimers();
  const simulation = new Simulation();
  let wall = NaN;
  const started = performance.now();
  simulation.schedule(1e7, () => (wall = performance.now() - started));
  const ended = simulation.runPaced();
  await vi.runAllTimersAsync();
  expect([await ended, wall]).toEqual(['idle', 1e10]);
});
