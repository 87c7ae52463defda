import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { vcdOf, verilog } from '../support/netlists.js';

/** The clock rises at 20, to load 0 or 1, and at 50. One other pin changes at `time`. */
async function sample(checks: string, pin: 'd' | 'r', to: number, time: number) {
  const cells = `\`timescale 1ns/1ns
    module FF(input D, C, R, output reg Q);
      always @(posedge C or posedge R) if (R) Q <= 0; else Q <= D;
      specify (C => Q) = 9; (R => Q) = 5; ${checks} endspecify
    endmodule`;
  const netlist = await verilog('module top(input d, c, r, output q); FF u(d, c, r, q); endmodule', { cells });
  const steps = [...new Set([0, 20, 30, 50, time])]
    .sort((first, second) => first - second)
    .map((now): [number, string] => {
      const moving = now >= time ? to : 1 - to;
      const clock = Number(now === 20 || now >= 50);
      return [now, `${pin === 'd' ? moving : 1}${clock}${pin === 'r' ? moving : 0}`];
    });
  const until = async (end: number) => {
    const stimulus = vcdOf(['d', 'c', 'r'], [...steps, [end, `${steps.at(-1)![1][0]}0${steps.at(-1)![1][2]}`]]);
    const { responses, violationCount } = await simulate(netlist, { stimulus });
    return violationCount > 0 ? 'violation' : responses.at(-1)!;
  };
  return { before: await until(59), after: await until(60) };
}

test.each([
  // Setup 8 and hold -3 forbid changes after 42 and before 47.
  ['$setuphold(posedge C, D, 8, -3);', 1, 42, '1'],
  ['$setuphold(posedge C, D, 8, -3);', 1, 47, '0'],
  ['$setuphold(posedge C, D, 8, -3);', 0, 49, '1'],
  // Setup -2 and hold 6 forbid changes after 52 and before 56.
  ['$setuphold(posedge C, D, -2, 6);', 1, 52, '1'],
  ['$setuphold(posedge C, D, -2, 6);', 1, 56, '0'],
  // The windows of the two edges do not overlap.
  ['$setuphold(posedge C, posedge D, 3, -1); $setuphold(posedge C, negedge D, 9, -6);', 1, 47, '1'],
  ['$setuphold(posedge C, posedge D, 3, -1); $setuphold(posedge C, negedge D, 9, -6);', 0, 44, '1'],
])('under %s data that goes to %i at %i leaves %s', async (checks, to, time, captured) => {
  expect((await sample(checks, 'd', to, time)).after).toBe(captured);
});

test.each([
  ['-3, 5', 53, '1'],
  ['-3, 5', 55, '0'],
  ['6, -2', 44, '1'],
  ['6, -2', 48, '0'],
])('with recovery and removal of %s, a reset that ends at %i leaves %s', async (limits, time, captured) => {
  expect((await sample(`$recrem(negedge R, posedge C, ${limits});`, 'r', 0, time)).after).toBe(captured);
});

test('a later sampling does not move the output', async () => {
  expect(await sample('$setuphold(posedge C, D, -2, 6);', 'd', 1, 51)).toEqual({ before: '0', after: '1' });
});
