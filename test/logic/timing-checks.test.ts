import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { vcdOf, verilog } from '../support/netlists.js';

const cell = (checks: string) => `\`timescale 1ns/1ns
  module FF(input D, C, R, output reg Q);
    always @(posedge C or posedge R) if (R) Q <= 0; else Q <= D;
    specify ${checks} endspecify
  endmodule`;

/** Steps give D, C and R. */
async function run(checks: string, steps: [number, string][], options = {}) {
  const netlist = await verilog('module top(input d, c, r, output q); FF u(d, c, r, q); endmodule', {
    cells: cell(checks),
  });
  return simulate(netlist, { stimulus: vcdOf(['d', 'c', 'r'], [...steps, [90, '000'], [99, '001']]), ...options });
}

const found = async (checks: string, steps: [number, string][]) =>
  (await run(checks, steps)).violations.map(({ check, time, slack }) => `${check} ${time} ${slack}`);

/** The clock rises at 50, and the data changes once. */
const dataAt = (time: number): [number, string][] => [
  [0, '000'],
  ...(time === 50 ? [] : [[Math.min(time, 50), time < 50 ? '100' : '010']]),
  [Math.max(time, 50), '110'],
];

test.each([
  ['5, 3', 45, []],
  ['5, 3', 46, ['setup 50ns -1ns']],
  ['5, 3', 50, ['hold 50ns -3ns']],
  ['5, 3', 52, ['hold 52ns -1ns']],
  ['5, 3', 53, []],
  ['8, -3', 43, ['setup 50ns -1ns']],
  ['8, -3', 47, []],
  ['8, -3', 50, []],
  ['-2, 6', 52, []],
  ['-2, 6', 53, ['hold 53ns -3ns']],
])('setup and hold of %s, with the data changing at %i', async (limits, time, wanted) => {
  expect(await found(`$setuphold(posedge C, D, ${limits});`, dataAt(time))).toEqual(wanted);
});

test('recovery and removal', async () => {
  const check = '$recrem(negedge R, posedge C, 4, 2);';
  expect(
    await found(check, [
      [0, '001'],
      [47, '000'],
      [50, '010'],
    ]),
  ).toEqual(['recovery 50ns -1ns']);
  expect(
    await found(check, [
      [0, '001'],
      [50, '011'],
      [51, '010'],
    ]),
  ).toEqual(['removal 51ns -1ns']);
});

test('width and period', async () => {
  const steps: [number, string][] = [
    [0, '000'],
    [10, '010'],
    [13, '000'],
    [18, '010'],
    [24, '000'],
    [28, '010'],
  ];
  expect(await found('$width(posedge C, 5); $period(posedge C, 10);', steps)).toEqual([
    'width 13ns -2ns',
    'period 18ns -2ns',
  ]);
});

test('a condition turns a check off', async () => {
  const check = '$setup(D, posedge C &&& ~R, 5);';
  expect(
    await found(check, [
      [0, '001'],
      [48, '101'],
      [50, '111'],
    ]),
  ).toEqual([]);
  expect(
    await found(check, [
      [0, '000'],
      [48, '100'],
      [50, '110'],
    ]),
  ).toEqual(['setup 50ns -3ns']);
});

test('a violation turns the state to X only when asked, and is then named as the cause', async () => {
  const explain = { net: 'q', time: 60 };
  expect((await run('$setup(D, posedge C, 5);', dataAt(48), { explain })).explanation!.value).toBe('1');
  const { explanation, violations } = await run('$setup(D, posedge C, 5);', dataAt(48), { explain, onViolation: 'x' });
  expect(violations).toMatchObject([{ instance: 'u', reference: 'rise C', data: 'D', limit: '5ns' }]);
  expect(explanation).toMatchObject({
    value: 'X',
    causes: [{ cause: 'timing-violation', path: [{ instance: 'u', time: '50ns' }] }],
  });
});
