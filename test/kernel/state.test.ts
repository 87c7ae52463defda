import { expect, test } from 'vitest';
import { logged } from './logged.js';

test('a value that flickers within a subcycle wakes no one', () => {
  const { simulation, run, say } = logged();
  const flag = simulation.variable('flag', false);
  const raised = simulation.condition(() => flag.value);
  for (const name of 'ab') simulation.fork(name, say(name, raised));
  const set = function* (value: boolean, delay: number) {
    yield delay;
    flag.value = value;
  };
  simulation.fork('up', set(true, 1));
  simulation.fork('down', set(false, 1));
  simulation.fork('up', set(true, 2));
  expect(run()).toBe('a@2 b@2');
});

test('a condition is evaluated only when someone waits and something that it last read has changed', () => {
  const { simulation, run, say } = logged();
  const [choice, left, right] = [0, 0, 0].map((value) => simulation.variable('v', value));
  const times: number[] = [];
  const condition = simulation.condition(() => {
    times.push(simulation.now);
    return (choice.value === 0 ? left.value : right.value) > 5;
  });
  const at = (time: number, action: () => unknown) => simulation.scheduleAt(time, action);
  at(1, () => left.value++);
  at(2, () => simulation.fork('a', say('a', condition)));
  at(3, () => simulation.fork('b', say('b', condition)));
  at(4, () => right.value++);
  at(5, () => (left.value += 0));
  at(6, () => [left.value++, left.value++, choice.value++]);
  at(7, () => (left.value = 9));
  at(8, () => (right.value = 9));
  at(9, () => (right.value = 0));
  expect([run(), times]).toEqual(['a@8 b@8', [2, 6, 8]]);
});

test('the phases go: ready processes, conditions, semaphores; even a true condition suspends', () => {
  const { simulation, run, say } = logged();
  const semaphore = simulation.semaphore('s');
  simulation.fork('holder', say('semaphore', semaphore.acquire()));
  simulation.fork(
    'sees grant',
    say(
      'busy',
      simulation.condition(() => semaphore.busy === 1),
    ),
  );
  simulation.fork(
    'true',
    say(
      'condition',
      simulation.condition(() => true),
    ),
  );
  simulation.fork('plain', say('ready'));
  expect(run()).toBe('ready@0 condition@0 semaphore@0 busy@0');
});

test('an assignment between runs wakes those who wait', () => {
  const { simulation, run, say } = logged();
  const mode = simulation.variable('mode', 'off');
  simulation.fork(
    'p',
    say(
      'on',
      simulation.condition(() => mode.value === 'on'),
    ),
  );
  simulation.run({ until: 4 });
  mode.value = 'on';
  expect(run()).toBe('on@4');
});

test('a condition that changes the model is an error that names it', () => {
  const { simulation, run, say } = logged();
  const count = simulation.variable('count', 0);
  simulation.fork(
    'p',
    say(
      '',
      3,
      simulation.condition(() => ++count.value > 1, 'greedy'),
    ),
  );
  expect(run).toThrow("condition 'greedy' failed at time 3: a condition may only read the model");
});

test("a condition's value and queue can be monitored", () => {
  const { simulation, say } = logged();
  const open = simulation.variable('open', false);
  const condition = simulation.condition(() => open.value);
  const { value, queueLength, queueTime } = condition.monitor();
  for (const delay of [1, 3]) simulation.fork('p', say('', delay, condition));
  simulation.schedule(4, () => (open.value = true));
  simulation.schedule(6, () => (open.value = false));
  simulation.run({ until: 8 });
  expect([value.mean, queueLength.mean, queueLength.maximum, queueTime.mean]).toEqual([0.25, 0.5, 2, 2]);
});
