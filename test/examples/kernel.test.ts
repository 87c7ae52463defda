import { expect, test } from 'vitest';
import { outputOf } from '../support/output.js';

const numbersIn = (line: string) => line.match(/\d+(\.\d+)?/g)!.map(Number);

test("timesharing: the search lengths agree with Henriksen's", async () => {
  const rows = (await outputOf('timesharing')).slice(1).map(numbersIn);
  const published = [
    [10, 9.15, 2.85, 4.42],
    [50, 42.24, 9.75, 6.47],
    [100, 82.77, 19.2, 7.55],
  ];
  expect(rows).toHaveLength(3);
  published.forEach((figures, row) => {
    [0, 0.07, 0.07, 0.2].forEach((tolerance, column) => {
      expect(Math.abs(rows[row][column] / figures[column] - 1)).toBeLessThanOrEqual(tolerance);
    });
  });
});

test('two-level list: a single minimum, under 40 traversals, where the linear list has about 500', async () => {
  const costs = (await outputOf('two-level-list')).map((line) => numbersIn(line).at(-1)!);
  expect(Math.abs(costs.pop()! - 500)).toBeLessThan(15);
  expect(Math.max(...costs)).toBeLessThan(40);
  expect(
    costs
      .slice(1)
      .map((cost, index) => (cost < costs[index] ? 'v' : '^'))
      .join(''),
  ).toMatch(/^v+\^+$/);
});

test("queue: the mean wait and utilisation agree with Erlang's formula", async () => {
  const [, wait, utilisation] = (await outputOf('queue')).map(numbersIn);
  const [mean, halfWidth, theory] = wait;
  const waiting = 2.1 ** 3 / 6 / 0.3;
  expect(theory).toBeCloseTo(((waiting / (1 + 2.1 + 2.1 ** 2 / 2 + waiting)) * 2.1) / 0.9, 3);
  expect(Math.abs(mean - theory)).toBeLessThan(halfWidth);
  expect(halfWidth / mean).toBeLessThan(0.031);
  expect(utilisation[0]).toBeCloseTo(0.7, 2);
});

test('airport', async () => {
  expect(await outputOf('airport')).toEqual([
    '1: arrival; 1 in the air, 0 on the ground, runway in use',
    '3: arrival; 2 in the air, 0 on the ground, runway in use',
    '4: landed; 1 in the air, 1 on the ground, runway in use',
    '7: landed; 0 in the air, 2 on the ground, runway free',
    '8: departure; 0 in the air, 1 on the ground, runway free',
    '11: departure; 0 in the air, 0 on the ground, runway free',
  ]);
});

test('appointments', async () => {
  expect((await outputOf('appointments')).slice(4)).toEqual([
    '9:00 review is booked for 10:20',
    '9:00 check-up begins',
    '9:10 check-up overruns and displaces 1: stitches move to 9:25',
    '9:25 stitches begins',
    '9:30 vaccine is cancelled, and review advances to 9:40',
    '9:40 review begins',
    '9:50 x-ray is delayed to 10:10',
    '10:10 x-ray begins',
  ]);
});

test('handshake: an answer takes half a cycle, a cycle for each addition, and the delay of a flip-flop', async () => {
  expect(await outputOf('handshake')).toEqual([
    '256 of 256 products are right, after 48632 ns',
    `latency: ${10 + 2} to ${10 + 15 * 20 + 2} ns, mean 162 ns`,
    `acknowledge: ${2 * 256 - 1} toggles, ${255 * 20} ns at 1`,
  ]);
});
