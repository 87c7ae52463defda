import { expect, test } from 'vitest';
import { loadNetlist } from '../../src/api/load.js';
import { Testbench } from '../../src/logic/testbench.js';

const fromText = async (text: string, options = {}) =>
  new Testbench(await loadNetlist({ path: 'test.bench', text: text.replaceAll('; ', '\n') }), options);

async function counter(delay: 'zero' | 'annotated') {
  const bench = new Testbench(await loadNetlist('netlists/counter.xml', { delay }), { init: 0 });
  bench.line('reset').value = 0;
  bench.line('enable').value = 1;
  return { bench, clock: bench.clock('10ns', { port: 'clk', cycles: 20 }), count: bench.bus('count') };
}

test.each([
  ['zero', 155, [1, 2, 3]],
  ['annotated', 157, [0, 1, 2]],
] as const)(
  'with %s delays, edges and conditions see settled values, and sampled ones agree',
  async (delay, wraps, seen) => {
    const { bench, clock, count } = await counter(delay);
    const watcher = bench.fork('watcher', function* () {
      const rows: number[][] = [];
      for (let cycle = 0; cycle < 3; cycle++) {
        yield clock.rises();
        rows.push([bench.now, count.sampled, count.value]);
      }
      yield bench.condition(() => count.value === 0);
      return { rows, wrapped: bench.now };
    });
    expect([bench.run(), bench.now, count.bits]).toEqual(['idle', 200, '0100']);
    expect(watcher.result).toEqual({
      rows: seen.map((value, cycle) => [5 + 10 * cycle, cycle, value]),
      wrapped: wraps,
    });
  },
);

test('what is driven at a clock edge is taken at the next one', async () => {
  const { bench, clock, count } = await counter('zero');
  bench.fork('driver', function* () {
    yield clock.rises();
    bench.line('enable').value = 0;
  });
  bench.run();
  expect(count.value).toBe(1);
});

test("a line's toggles and time at 1, across runs and a reset", async () => {
  const { bench, count } = await counter('annotated');
  const activity = bench.line('count[1]').activity();
  expect(bench.line('count[1]')).toBe(count.lines[2]);
  bench.run({ until: 60 });
  expect({ ...activity }).toEqual({ toggles: 3, timeAtOne: 23 });
  bench.resetStatistics();
  bench.run({ until: '80.5ns' });
  expect({ ...activity }).toEqual({ toggles: 1, timeAtOne: 17 });
});

test('a pulse of no width is no edge, no toggle, and wakes no condition', async () => {
  const bench = await fromText('INPUT(d); OUTPUT(y); OUTPUT(q); q = DFF(d); y = XOR(q, d)', { init: 0 });
  const [d, y] = [bench.line('d'), bench.line('y')];
  d.value = 0;
  const clock = bench.clock(10, { cycles: 1 });
  const activity = y.activity();
  for (const awaited of [y.rises(), bench.condition(() => y.value === 1, 'y')]) {
    bench.fork('watcher', function* () {
      yield awaited;
    });
  }
  bench.schedule(2, () => [(d.value = 1), bench.schedule(0, () => (d.value = 0))]);
  bench.run();
  expect([activity.toggles, activity.timeAtOne, clock.value]).toEqual([0, 0, 0]);
  expect(bench.blocked().map(({ waitsFor }) => waitsFor)).toEqual(["a rise of 'y'", "condition 'y'"]);
});

test('times are numbers of the unit or texts, and a zero delay lets the gates settle', async () => {
  const bench = await fromText('INPUT(a); OUTPUT(y); y = NOT(a)');
  const [a, y] = [bench.line('a'), bench.line('y')];
  const log: unknown[] = [];
  bench.fork('driver', function* () {
    for (const [delay, value] of [
      [0.1, 0],
      ['200ps', 'Z'],
      ['1us', 1],
    ] as const) {
      yield delay;
      a.value = value;
      yield 0;
      log.push(bench.now, y.value);
    }
  });
  bench.run();
  expect(log).toEqual([0.1, 1, 0.3, 'X', 1000.3, 0]);
});

test('an edge needs a known value before it; a change does not; force overrides a driver', async () => {
  const bench = await fromText('INPUT(a); OUTPUT(y); n = NOT(a); y = NOT(n)');
  const [a, n, y] = ['a', 'n', 'y'].map((name) => bench.line(name));
  const times = { rises: [], falls: [], changes: [] };
  for (const [edge, seen] of Object.entries<number[]>(times)) {
    bench.fork(edge, function* () {
      for (; ; seen.push(bench.now)) yield y[edge]();
    });
  }
  const actions = [
    () => (a.value = 1),
    () => (a.value = 'X'),
    () => (a.value = 0),
    () => n.force(0),
    () => n.release(),
  ];
  actions.forEach((action, index) => bench.schedule(index + 1, action));
  bench.run();
  expect(times).toEqual({ rises: [4], falls: [3, 5], changes: [1, 2, 3, 4, 5] });
});

test('buses add up, and are NaN while unknown', async () => {
  const bench = new Testbench(await loadNetlist('netlists/serial-multiplier.xml'));
  const a = bench.bus('a');
  expect([a.value, a.bits]).toEqual([NaN, 'XXXX']);
  a.value = 5n;
  expect([a.value, a.bits, bench.line('a[0]').value]).toEqual([5, '0101', 1]);
  a.bits = '1z0x';
  expect([a.value, a.bits]).toEqual([NaN, '1Z0X']);
});

test('a zero-time loop in the gates names its nets, unless it is only to be set to X', async () => {
  const ring = async (options = {}) => {
    const bench = await fromText('INPUT(go); OUTPUT(c); a = NAND(go, c); b = NOT(a); c = NOT(b)', options);
    bench.line('go').value = 0;
    bench.schedule(3, () => (bench.line('go').value = 1));
    return [bench.run(), bench.line('b').value];
  };
  await expect(ring()).rejects.toMatchObject({ code: 'zero-time-loop', time: 3, names: ['a', 'b', 'c'] });
  expect(await ring({ onLoop: 'x' })).toEqual(['idle', 'X']);
});

test('a zero-time loop through a process and the gates names the process', async () => {
  const bench = await fromText('INPUT(a); OUTPUT(y); y = NOT(a)', { zeroTimeLimit: 100 });
  const [a, y] = [bench.line('a'), bench.line('y')];
  bench.fork('echo', function* () {
    for (a.value = 0; ; a.value = y.value) yield y.changes();
  });
  expect(() => bench.run()).toThrow(/zero-time loop at time 0ns: .* keep running: echo\./);
});

test.each<[string, (bench) => unknown]>([
  ["did you mean 'count'?", (bench) => bench.bus('cont')],
  ["'count' has 4 lines", (bench) => bench.line('count')],
  ["'wrap' is no input port", (bench) => (bench.line('wrap').value = 1)],
  ["must be 0, 1, 'X' or 'Z', not 2", (bench) => (bench.line('enable').value = 2)],
  ['fits 1 bits, not 2', (bench) => (bench.bus('enable').value = 2)],
  ["1 of 0, 1, X and Z, not '01'", (bench) => (bench.bus('enable').bits = '01')],
  ["'soon' is not a time", (bench) => bench.run({ until: 'soon' })],
  ['a period must be at least 2ps', (bench) => bench.clock(0, { port: 'clk' })],
  ['has no implicit clock', (bench) => bench.clock(10)],
])('refuses misuse: %s', async (message, misuse) => {
  const { bench } = await counter('zero');
  expect(() => misuse(bench)).toThrow(message);
});
