import { expect, test } from 'vitest';
import { Executive } from '../../src/kernel/executive.js';

function logged() {
  const executive = new Executive();
  const log: string[] = [];
  const define = (name: string, more = (argument: number): unknown => argument) =>
    executive.table.define(name, (argument) => {
      log.push(`${name}${argument}@${executive.now}`);
      more(argument);
    });
  const run = () => {
    while (executive.runInstant());
    return log.splice(0).join(' ');
  };
  return { executive, log, define, run };
}

test('an entry of the traverse table can be swapped by an event, within a vertical list', () => {
  const { executive, log, define, run } = logged();
  const code = define('a');
  let original;
  const screen = define('screen', () => (original = executive.table.replace(code, () => log.push('screened'))));
  const restore = define('restore', () => executive.table.replace(code, original));
  [code, screen, code, restore, code].forEach((own, index) => executive.schedule(1, own, index));
  expect(run()).toBe('a0@1 screen1@1 screened restore3@1 a4@1');
});

test('a derived row wraps every entry, later ones too, only while it is in use', () => {
  const { executive, define, run } = logged();
  const { table } = executive;
  const seen: string[] = [];
  const early = define('early');
  const counting = table.deriveRow((normal, code) => (argument, event) => {
    seen.push(table.names[code]);
    normal(argument, event);
  });
  const late = define('late');
  const on = define('on', () => table.useRow(counting));
  const off = define('off', () => table.useRow());
  [early, on, early, late, off, late].forEach((code, time) => executive.schedule(time, code, 0));
  expect(run().split(' ')).toHaveLength(6);
  expect(seen).toEqual(['early', 'late', 'off']);
});

test('a cancelled event is skipped, even by one of its own vertical list', () => {
  const { executive, define, run } = logged();
  const code = define('a', (argument) => argument === 0 && executive.cancel(events[1]));
  const events = [1, 1, 1, 2].map((time, index) => executive.schedule(time, code, index));
  executive.cancel(events[3]);
  expect(run()).toBe('a0@1 a2@1');
});

test('a removed event does not move the clock', () => {
  const { executive, define, run } = logged();
  const code = define('a', (argument) => argument === 0 && executive.remove(events[1]));
  const events = [1, 1, 1, 1e6].map((time, index) => executive.schedule(time, code, index));
  executive.remove(events[3]);
  expect([run(), executive.now, executive.counts.scheduled]).toEqual(['a0@1 a2@1', 1, 0]);
});

test('a blocked event is scheduled again, behind what is already there', () => {
  const { executive, define, run } = logged();
  const code = define('a');
  const events = [1, 1, 1, 5].map((time, index) => executive.schedule(time, code, index));
  executive.block(events[0], 3);
  executive.block(events[0], 5);
  executive.block(events[1], 9);
  executive.cancel(events[1]);
  expect(run()).toBe('a2@1 a3@5 a0@5');
});

test('the privileged slot follows the last subcycle, by priority and with no duplicates', () => {
  const { executive, define, run } = logged();
  const [print, halt] = [define('print'), define('halt')];
  const object = define('object', (left) => {
    executive.scheduleControl(executive.now, 1, print);
    if (left > 0) executive.schedule(executive.now, object, left - 1);
  });
  executive.scheduleControl(4, 2, halt);
  executive.scheduleControl(4, 1, print, 7);
  executive.scheduleControl(4, 2, halt);
  executive.schedule(4, object, 2);
  executive.schedule(4.5, object, 0);
  expect(run()).toBe('object2@4 object1@4 object0@4 print7@4 print0@4 halt0@4 object0@4.5 print0@4.5');
});

test('what a control event schedules for now runs before the next control event', () => {
  const { executive, define, run } = logged();
  const object = define('object');
  const control = define('control', () => executive.schedule(executive.now, object, 0));
  for (const argument of [1, 2]) executive.scheduleControl(0, argument, control, argument);
  expect(run()).toBe('control1@0 object0@0 control2@0 object0@0');
});

test('counts e, E and M across overflows of the recent count', () => {
  const { executive, define, run } = logged();
  const code = define('a', (argument) => argument === 0 && executive.schedule(executive.now, code, 1));
  for (let index = 0; index < 1000; index++) executive.schedule(index % 10, code, index);
  expect(executive.counts).toEqual({ scheduled: 1000, executed: 0, timePoints: 0 });
  executive.runBefore(3);
  expect(executive.counts).toEqual({ scheduled: 700, executed: 301, timePoints: 3 });
  run();
  expect(executive.counts).toEqual({ scheduled: 0, executed: 1001, timePoints: 10 });
});

test.each([
  [0, 511],
  [1, -1],
])('with a delay of %d, the stall check first fires at event %d', (delay, first) => {
  const { executive, define, run } = logged();
  const stalls: boolean[] = [];
  const code = define(
    'a',
    () => stalls.push(executive.stalled) < 2000 && executive.schedule(executive.now + delay, code, 0),
  );
  executive.schedule(1, code, 0);
  run();
  expect(stalls.indexOf(true)).toBe(first);
  executive.runBefore(1e4);
  expect(executive.stalled).toBe(false);
});

test('phases follow each vertical list in their order, and a halt goes on where it was', () => {
  const { executive, log, define } = logged();
  const code = define('a', (argument) => {
    if (argument === 0) executive.schedule(executive.now, code, 2);
    executive.halt();
  });
  let halts = 1;
  executive.addPhase({ order: 2, run: () => log.push('second') });
  executive.addPhase({ order: 1, run: () => log.push('first') && halts-- > 0 && executive.halt() });
  for (const argument of [0, 1]) executive.schedule(1, code, argument);
  while (executive.runInstant()) log.push('|');
  expect(log.join(' ')).toBe('a0@1 | a1@1 | first | first second a2@1 | first second |');
});

test('runBefore leaves the events of that very time to come', () => {
  const { executive, define, run } = logged();
  executive.schedule(1e12, define('a'), 0);
  executive.runBefore(1e12);
  expect([executive.now, executive.counts.executed, executive.runInstant(1e11)]).toEqual([1e12, 0, false]);
  expect(run()).toBe('a0@1000000000000');
});
